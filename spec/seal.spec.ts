import { DefinitionError, Kind, seal, Variant } from 'sealed-kinds';
import { expectFault, thrownBy } from './support/errors';
import { declareKind } from './support/kinds';
import { Cancelled, Draft, Order, Orders, Paid } from './support/orders';

describe('the handle', () => {
  it('gives the kind, the variants and the tags in order', () => {
    expect(Orders.kind).toBe(Order);
    expect(Orders.variants).toEqual({ draft: Draft, paid: Paid, cancelled: Cancelled });
    expect(Orders.tags).toEqual(['draft', 'paid', 'cancelled']);
  });

  it('cannot be changed, not even through the object given to seal', () => {
    const shape = declareKind({ a: {} });
    const Shapes = shape.seal();
    shape.classes.b = Date;
    expect(Object.keys(Shapes.variants)).toEqual(['a']);
    expect([Shapes, Shapes.variants, Shapes.tags].map(Object.isFrozen)).toEqual([true, true, true]);
  });

  it('has methods that work detached, as callbacks', () => {
    const values = [new Draft(), new Paid(1)];
    expect(values.map(Orders.tagOf)).toEqual(['draft', 'paid']);
    expect([...values, 5].filter(Orders.is as any)).toEqual(values);
    expect(values.map(Orders.clone)).toEqual(values);
    expect(values.map(Orders.walk as any).flatMap((walk: any) => [...walk])).toEqual(values);
  });

  it('leaves no visible trace on classes or values', () => {
    expect(Reflect.ownKeys(new Paid(1)).sort()).toEqual(['cents', 'type']);
    expect(Object.keys(Paid)).toEqual([]);
    expect({ ...Paid.prototype }).toEqual({});
  });
});

describe('comparing the list with the declarations', () => {
  it('reports all faults in one error', () => {
    const { kind, classes } = declareKind({ circle: {}, square: {} });
    class Blob extends kind {}
    const error = thrownBy(() => seal(kind, { circle: classes.circle, blob: Blob, paid: Paid }));
    expect(error).toBeInstanceOf(DefinitionError);
    expect(String(error).split('\n')).toEqual([
      'DefinitionError [KIND_UNDECLARED_VARIANT]: Shape cannot be sealed.',
      '  - Blob is listed as "blob" but is not declared as a variant. Add @Variant(Shape) to it.',
      '  - Paid is listed as "paid" but is a variant of Order. Remove it, or declare it with @Variant(Shape).',
      '  - Square is declared with @Variant(Shape) but is missing from seal(Shape, { … }). Add `square: Square`.',
    ]);
  });

  it('leaves the kind unsealed after a failure', () => {
    const shape = declareKind({ a: {}, b: {} });
    expectFault(() => seal(shape.kind, { a: shape.classes.a }), 'KIND_UNLISTED_VARIANT');
    expect(shape.seal().tags).toEqual(['a', 'b']);
  });

  it('names a kind without @Kind', () => {
    class Bare {}
    @Variant(Bare)
    class Only extends Bare {}
    expectFault(() => seal(Bare, { only: Only }), 'KIND_UNDECLARED', 'Add @Kind() to it');
  });

  it('names a variant without extends', () => {
    const { kind } = declareKind({});
    @Variant(kind)
    class Stray {}
    expectFault(() => seal(kind, { stray: Stray }), 'KIND_NOT_EXTENDED', 'class Stray extends Shape');
  });

  it('explains an undefined class as an import cycle', () => {
    const { kind, classes } = declareKind({ a: {} });
    expectFault(
      () => seal(kind, { ...classes, b: undefined as any }),
      'IMPORT_CYCLE',
      '"b"',
      'never import the handle',
    );
    expectFault(() => seal(undefined as any, {}), 'IMPORT_CYCLE', 'The kind is undefined');
    expectFault(() => Variant(undefined as any)(class Lost {}), 'IMPORT_CYCLE', 'Lost', 'given to @Variant');
  });

  it('refuses an instance in place of a class, and an array in place of the table', () => {
    const { kind, classes } = declareKind({ a: {} });
    expectFault(() => seal(kind, { a: new classes.a() }), 'KIND_UNDECLARED_VARIANT', 'an instance of A');
    for (const wrong of [[classes.a], null, undefined]) {
      expectFault(() => seal(kind, wrong as any), 'OPTION_INVALID', 'seal(Kind, { tag: Variant, … })');
    }
  });

  it('refuses one class under two tags', () => {
    const { kind, classes } = declareKind({ a: {} });
    expectFault(() => seal(kind, { a: classes.a, b: classes.a }), 'KIND_REPEATED_VARIANT', '"a" and "b"', 'aliases');
  });

  it('refuses an empty kind', () => {
    expectFault(() => declareKind({}).seal(), 'KIND_EMPTY', 'seal(Shape');
  });

  it('refuses a second seal, and a variant after the first', () => {
    const shape = declareKind({ a: {} });
    shape.seal();
    expectFault(() => shape.seal(), 'KIND_ALREADY_SEALED', 'Call seal once');
    expectFault(
      () => Variant(shape.kind)(class Late extends shape.kind {}),
      'KIND_ALREADY_SEALED',
      'Define Late before',
    );
  });

  it('refuses two fallbacks', () => {
    const shape = declareKind({ a: { fallback: true }, b: { fallback: true } });
    expectFault(() => shape.seal(), 'KIND_MANY_FALLBACKS', 'A and B');
  });

  it.each([
    [{ a: { aliases: ['b'] }, b: {} }, 'The alias "b" of A already names B'],
    [{ a: { aliases: ['x'] }, b: { aliases: ['x'] } }, 'The alias "x" of B already names A'],
  ])('refuses an alias that is taken', (variants, words) => {
    expectFault(() => declareKind(variants).seal(), 'KIND_ALIAS_TAKEN', words);
  });
});

describe('tags', () => {
  it('reserves _', () => {
    expectFault(() => declareKind({ _: {} }).seal(), 'KIND_INVALID_TAG', 'reserved');
  });

  it('explains a bare __proto__ key', () => {
    const { kind, classes } = declareKind({ a: {} });
    expectFault(() => seal(kind, { __proto__: classes.a }), 'KIND_INVALID_TAG', '["__proto__"]');
  });

  it('tells variants by class, not by name', () => {
    const [first, second] = [declareKind({ a: {} }), declareKind({ a: {} })];
    const [Firsts, Seconds] = [first.seal(), second.seal()];
    expect([Firsts.is(new first.classes.a()), Seconds.is(new first.classes.a())]).toEqual([true, false]);
  });
});

describe('decorators', () => {
  it('refuses @Kind without parentheses', () => {
    expectFault(() => (Kind as any)(class Bare {}), 'DECORATOR_MISPLACED', '@Kind on Bare', 'Write @Kind()');
  });

  it('refuses a decorator twice', () => {
    const { kind, classes } = declareKind({ a: {} });
    expectFault(() => Kind()(kind), 'DECORATOR_REPEATED', 'Shape has @Kind() twice');
    expectFault(() => Variant(kind)(classes.a), 'DECORATOR_REPEATED', '@Variant twice');
  });

  it('refuses a handle, or the class itself, as a variant’s kind', () => {
    class Lost {}
    expectFault(() => Variant(Orders as any)(Lost), 'KIND_UNDECLARED', 'the @Kind() class that Lost extends');
    expectFault(() => Variant(Lost)(Lost), 'KIND_UNDECLARED', 'the class Lost');
  });
});
