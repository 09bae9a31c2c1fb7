import { Kind, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import pinned from './fixtures/wire-layouts.json';
import { defineShapes, faults, kindOf, Stroke } from './support';

const layouts = {
  internal: 'internal',
  adjacent: { content: 'data' },
  external: 'external',
  untagged: 'untagged',
} as const;

describe.each(Object.entries(layouts))('the %s layout', (name, layout) => {
  const { Shapes, Label, Blank, circle, group } = defineShapes({ layout });
  const value = group([Object.assign(circle(2), { stroke: new Stroke() }), new Blank()], {
    named: { title: Object.assign(new Label('Hi'), { writtenAt: new Date(0) }) },
    layers: new Map([['top', circle(3)]]),
    mask: null,
  });
  const wire = pinned[name as keyof typeof pinned];

  it('writes the pinned form', () => expect(Shapes.encode(value)).toStrictEqual(wire));
  it('reads the pinned form as real instances', () => expect(Shapes.decode(wire)).toStrictEqual(value));
  it('stores the tag at the top all the same', () => {
    expect(Shapes.toStored(circle(1))).toEqual({ type: 'circle', radius: 1 });
    expect(Shapes.fromStored(Shapes.toStored(value))).toStrictEqual(value);
  });
  it.each([[[]], [[wire]], [null], [7], [undefined]])('refuses %j at the root', (input) => {
    expect(faults(Shapes.safeDecode(input))).toEqual([name === 'external' ? ':invalidTag' : ':isObject']);
  });
});

describe('tags', () => {
  const { Shapes, Circle } = defineShapes();

  it('reads an alias and writes the current tag', () => {
    expect(Shapes.encode(Shapes.decode({ type: 'round', radius: 1 }))).toEqual({ type: 'circle', radius: 1 });
    expect(Shapes.fromStored({ type: 'round', radius: 1 })).toBeInstanceOf(Circle);
  });

  it('tells a missing, a non-string and an unknown tag apart', () => {
    const inputs = [{}, { type: 1 }, { type: ['circle'] }, { type: 'constructor' }];
    expect(inputs.map(Shapes.safeDecode).flatMap(faults)).toEqual([
      'type:missingTag',
      'type:invalidTag',
      'type:invalidTag',
      'type:unknownTag',
    ]);
  });

  it('shows a wrong tag cut short, with the nearest right one', () => {
    expect(thrownBy(() => Shapes.decode({ type: 'circel' })).message).toContain('Did you mean "circle"?');
    expect(thrownBy(() => Shapes.decode({ type: 'x'.repeat(9999) })).message.length).toBeLessThan(300);
  });

  it.each(Object.values(layouts).slice(0, 3))('takes any string as a tag in the layout %j', (layout) => {
    const tags = ['__proto__', 'constructor', 'invoice.paid', '', '"); throw 1; ("', '\u2028`${x}`\\'];
    @Kind({ layout })
    abstract class Odd {}
    const classes = tags.map(() => class extends Odd {});
    for (const variant of classes) Variant(Odd)(variant);
    const Odds = seal(Odd, Object.fromEntries(tags.map((tag, at) => [tag, classes[at]!])), { discriminator: '"]\n' });
    for (const variant of classes) {
      expect(Odds.parse(JSON.stringify(Odds.encode(new variant())))).toBeInstanceOf(variant);
      expect(Odds.fromStored(Odds.toStored(new variant()))).toBeInstanceOf(variant);
    }
  });

  it('refuses at first use a tag field that differs from its key', () => {
    @Kind()
    abstract class Pet {}
    @Variant(Pet)
    class Cat extends Pet {
      type: any = 'dog';
    }
    const Pets = seal(Pet, { cat: Cat } as any);
    const uses = [() => Pets.decode({ type: 'cat' }), () => Pets.encode(new Cat()), () => Pets.toStored(new Cat())];
    for (const use of [...uses, ...uses]) expect(thrownBy(use).code).toBe('KIND_TAG_MISMATCH');
  });

  it('refuses a layout that puts tag and content under one key', () => {
    expect(thrownBy(() => defineShapes({ layout: { content: 'type' } })).code).toBe('OPTION_INVALID');
  });

  it('writes a leaf of an inner kind in the layout of the kind that is asked', () => {
    @Kind({ layout: 'external' })
    abstract class Outer {}
    @Kind()
    @Variant(Outer)
    abstract class Inner extends Outer {}
    @Variant(Inner)
    class Leaf extends Inner {}
    const Inners = seal(Inner, { leaf: Leaf });
    const Outers = seal(Outer, { ...Inners.variants });
    expect([Inners.encode(new Leaf()), Outers.encode(new Leaf())]).toEqual([{ type: 'leaf' }, { leaf: {} }]);
  });
});

describe('envelopes', () => {
  it('puts the content key and the tag in the path of an issue', () => {
    const adjacent = defineShapes({ layout: { content: 'data' } }).Shapes;
    const external = defineShapes({ layout: 'external' }).Shapes;
    expect(faults(adjacent.safeDecode({ type: 'circle', data: { radius: -1 } }))).toEqual(['data.radius:min']);
    expect(faults(adjacent.safeDecode({ type: 'blank', data: [] }))).toEqual(['data:isObject']);
    expect(faults(external.safeDecode({ circle: { radius: -1 } }))).toEqual(['circle.radius:min']);
    expect(faults(external.safeDecode({ blank: {}, circle: {} }))).toEqual([':invalidTag']);
  });

  it('reads a variant without fields as serde writes it', () => {
    const adjacent = defineShapes({ layout: { content: 'data' } });
    const external = defineShapes({ layout: 'external' });
    expect(adjacent.Shapes.decode({ type: 'blank' })).toBeInstanceOf(adjacent.Blank);
    expect(external.Shapes.decode('blank')).toBeInstanceOf(external.Blank);
  });

  it('applies the mode to the keys beside an adjacent tag', () => {
    const { Shapes } = defineShapes({ layout: { content: 'data' } });
    const input = { type: 'blank', data: {}, id: 7 };
    expect(Shapes.encode(Shapes.decode(input))).toEqual({ type: 'blank', data: {} });
    expect(Shapes.encode(Shapes.decode(input, { unknownKeys: 'keep' }))).toEqual(input);
    expect(faults(Shapes.safeDecode(input, { unknownKeys: 'reject' }))).toEqual(['id:whitelistValidation']);
  });
});

it.each([
  [layouts.adjacent, { type: 'it', data: { type: 'card' } }],
  [layouts.external, { it: { type: 'card' } }],
  [layouts.untagged, { type: 'card' }],
])('keeps a key of the content that is named like the tag (%j)', (layout, input) => {
  const { Things } = kindOf(class {}, { layout, unknownKeys: 'keep' });
  expect(Things.encode(Things.decode(input))).toEqual(input);
});
