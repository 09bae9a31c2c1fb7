import { Exclude, Expose, instanceToInstance, instanceToPlain, plainToInstance, Type } from 'class-transformer';
import { IsArray, IsNotEmpty, IsString, validate, ValidateNested, validateSync } from 'class-validator';
import { Kind, OneOf, type Ref, Variant } from 'sealed-kinds';
import { encodeVariantsIn } from '../../lib/integrations/nest/responses/encode-variants';
import { decoderFor } from '../../lib/json';
import { holdsVariants } from '../../lib/model';
import { thrownBy } from '../support/errors';
import { defineShapes, faults, kindOf, Stroke } from './support';

const { Shapes, Circle, Label, circle } = defineShapes();
const wire = { type: 'circle', radius: 1 };

class Canvas {
  @IsString() title = 'a';
  @OneOf(() => Shapes) one!: Ref<object>;
  @OneOf(() => Shapes, { nullable: true }) maybe!: object | null;
  @OneOf(() => Shapes, { as: 'array', optional: true }) list?: object[];
  @OneOf(() => Shapes, { as: 'record', optional: true }) record?: Record<string, object>;
  @OneOf(() => Shapes, { as: 'map', optional: true }) map?: Map<string, object>;
}
const full = { title: 'a', one: wire, maybe: null, list: [wire], record: { a: wire }, map: { b: wire } };
const built = {
  one: circle(1),
  maybe: null,
  list: [circle(1)],
  record: { a: circle(1) },
  map: new Map([['b', circle(1)]]),
};
const canvas = Object.assign(new Canvas(), built);

const bad: [object, string, string][] = [
  [{ one: undefined }, 'one:isDefined', 'one is required'],
  [{ one: null }, 'one:isDefined', 'one should not be null'],
  [{ maybe: undefined }, 'maybe:isDefined', 'maybe is required'],
  [{ list: null }, 'list:isDefined', 'list should not be null'],
  [{ one: [wire] }, 'one:isObject', 'one must be an object'],
  [{ one: { type: 'square' } }, 'one.type:unknownTag', 'one.type must be one of'],
  [{ list: wire }, 'list:isArray', 'list must be an array'],
  [{ list: [wire, null] }, 'list.1:isObject', 'list.each value in list must be an object'],
  [{ record: [wire] }, 'record:isObject', 'record must be an object'],
  [{ record: { a: { ...wire, radius: -1 } } }, 'record.a.radius:min', 'record.a.radius must not be less than 0'],
  [{ map: { b: {} } }, 'map.b.type:missingTag', 'map.b.type is missing'],
  [{ one: { type: 'label', text: 1 } }, 'one.text:isString', 'one.text must be a string'],
];

describe('@OneOf in a variant', () => {
  const { decode, check, Things } = kindOf(Canvas);

  it('builds one value, an array, a record and a map, and writes them back', () => {
    expect({ ...decode(full) }).toStrictEqual({ ...canvas });
    expect(Things.encode(decode(full))).toStrictEqual({ type: 'it', ...full });
  });

  it.each(bad)('refuses %j', (change, fault) => expect(check({ ...full, ...change })).toEqual([fault]));

  it('takes __proto__ as an ordinary key of a record', () => {
    const { record } = decode({ ...full, record: { ['__proto__']: wire } });
    expect([Object.getPrototypeOf(record), Object.keys(record!)]).toEqual([Object.prototype, ['__proto__']]);
  });

  it('never treats a kind that is not sealed as a plain class', () => {
    @Kind()
    abstract class Loose {}
    @Variant(Loose)
    class Only extends Loose {}
    class ByOneOf {
      @OneOf(() => Loose) it!: Loose;
    }
    class ByType {
      @ValidateNested() @Type(() => Loose) it!: Loose;
    }
    for (const holder of [ByOneOf, ByType])
      expect(thrownBy(() => kindOf(holder).decode({ it: {} })).code).toBe('KIND_NOT_SEALED');
  });

  it('explains a class that has not loaded yet as an import cycle', () => {
    class Early {
      @OneOf(() => late) it!: object;
    }
    expect(thrownBy(() => kindOf(Early).decode({})).code).toBe('IMPORT_CYCLE');
    const late = Shapes;
    expect(kindOf(Early).decode({ it: wire }).it).toBeInstanceOf(Circle);
  });

  it.each([[Shapes], [Circle], [undefined]])('refuses an argument that is not a function', (argument) => {
    expect(thrownBy(() => OneOf(argument as any)).code).toBe('OPTION_INVALID');
  });
});

describe('@OneOf under the stock libraries', () => {
  it('builds, validates, copies and writes variants', async () => {
    const dto = plainToInstance(Canvas, structuredClone(full), { enableImplicitConversion: true });
    expect(await validate(dto, { whitelist: true, forbidNonWhitelisted: true })).toEqual([]);
    expect(dto).toStrictEqual(canvas);
    expect(instanceToInstance(dto).one).toStrictEqual(circle(1));
    expect(instanceToPlain(dto)).toEqual(full);
  });

  it.each(bad)('refuses %j', (change, fault, message) => {
    const errors = validateSync(plainToInstance(Canvas, { ...full, ...change }));
    expect(errors).toMatchObject([
      { property: fault.split(/[.:]/)[0], constraints: { isVariantOfKind: expect.stringContaining(message) } },
    ]);
  });

  it('refuses plain data that was never turned into a variant', () => {
    expect(validateSync(Object.assign(new Canvas(), built, { one: wire }))).toHaveLength(1);
  });

  it("writes in the kind's layout, without excluded fields, once where a subclass repeats the decorator", () => {
    const external = defineShapes({ layout: 'external' });
    class Parent {
      @OneOf(() => external.Shapes) it!: object;
    }
    class Child extends Parent {
      @OneOf(() => external.Shapes) override it: object = Object.assign(new external.Label('a'), { secret: 's' });
    }
    expect(instanceToPlain(new Child())).toEqual({ it: { label: { text: 'a' } } });
    expect(validateSync(plainToInstance(Child, { it: { label: { text: 'a' } } }))).toEqual([]);
  });
});

describe('what adapters use', () => {
  it('decodes one variant, an array, or a class that holds variants', () => {
    expect(faults(decoderFor(Circle).safeDecode({ type: 'blank' }))).toEqual(['type:wrongVariant']);
    expect(faults(decoderFor(Shapes, 'array').safeDecode([wire, {}]))).toEqual(['1.type:missingTag']);
    expect(decoderFor(Canvas).decode({ ...full, one: { ...wire, extra: 1 }, extra: 2 })).toEqual({
      ...canvas,
      extra: 2,
    });
    class Outer {
      @Type(() => Canvas) canvas!: Canvas;
    }
    expect([Outer, Stroke].map((dto) => holdsVariants(dto))).toEqual([true, false]);
  });

  it('encodes the variants in a response and leaves all else', () => {
    class Page {
      @Exclude() hidden = 1;
      items = [Object.assign(new Label('a'), { secret: 's' })];
    }
    const untouched: any = { at: new Date(0), bytes: Buffer.from('a'), stroke: new Stroke() };
    untouched.self = untouched;
    expect(encodeVariantsIn(untouched)).toBe(untouched);
    const response = { page: new Page(), canvas, wrapped: { toJSON: () => new Label('b') } };
    expect(JSON.parse(JSON.stringify(encodeVariantsIn(response)))).toEqual({
      page: { hidden: 1, items: [{ type: 'label', text: 'a' }] },
      canvas: full,
      wrapped: { type: 'label', text: 'b' },
    });
    expect(response.page.items[0]).toBeInstanceOf(Label);
  });
});

it('refuses a @OneOf whose `as` does not fit the type of its field', () => {
  const declare = (type: unknown, as?: 'array' | 'record') => () => {
    class Holder {}
    Reflect.defineMetadata('design:type', type, Holder.prototype, 'many');
    OneOf(() => Shapes, { as })(Holder.prototype, 'many');
  };
  expect(declare(Array)).toThrow(
    "Holder.many does not fit the field's type, which is an array. Give it { as: 'array' }",
  );
  expect(declare(Map, 'record')).toThrow("Give it { as: 'map' }");
  expect(declare(Set, 'array')).toThrow('Make it an array');
});

it('asks for @ValidateNested where a closed field has a class, and for parsing where it is given text', () => {
  class Holder {
    @Type(() => Stroke) stroke?: Stroke;
  }
  const { decode, Things } = kindOf(Holder);
  expect(() => decode({ stroke: { width: 2 } })).toThrow('add @ValidateNested() to it');
  expect(() => Things.decode('{"type":"it"}')).toThrow('parse it first');
});

it('holds under the stock functions where a subclass adds a rule to the field', () => {
  class Child extends Canvas {
    @IsNotEmpty() declare one: object;
  }
  const constraints = (one: object) =>
    validateSync(plainToInstance(Child, { ...full, one })).map((error) => Object.keys(error.constraints!));
  expect([wire, { type: 'oval' }].map(constraints)).toEqual([[], [['isVariantOfKind']]]);
});

describe('a DTO whose variants are encoded', () => {
  it('keeps exposed getters and methods that see the real variants and its private fields', () => {
    class View {
      readonly #unit = 'cm';
      readonly shape = circle(1);
      @Expose() get size() {
        return `${Shapes.expect(this.shape, Circle).radius} ${this.#unit}`;
      }
      @Expose() same() {
        return this.shape;
      }
    }
    const view = encodeVariantsIn(new View());
    expect(instanceToPlain(view)).toEqual({ shape: wire, size: '1 cm', same: wire });
    expect(structuredClone(view)).toEqual({ shape: wire });
  });

  it('keeps its class, and so its @Exclude, though it has a toJSON', () => {
    class Row {
      @Exclude() password = 'secret';
      shape = circle(1);
      toJSON() {
        return { held: this.shape };
      }
    }
    const row = encodeVariantsIn(new Row());
    expect([instanceToPlain(row), JSON.parse(JSON.stringify(row))]).toEqual([{ shape: wire }, { held: wire }]);
  });

  it('is read a fixed number of times where many refer to one another, and is encoded behind every reference', () => {
    let reads = 0;
    const people: any[] = Array.from({ length: 50 }, () => ({
      get friends() {
        return (reads++, people);
      },
    }));
    people[0].shape = circle(1);
    const copies = encodeVariantsIn(people) as any[];
    expect(copies[7].friends[9].friends[0].shape).toEqual(wire);
    expect(reads).toBe(100);
  });

  it('has its toJSON called once, though the result has that method too', () => {
    let calls = 0;
    const spreading = {
      shape: circle(1),
      toJSON() {
        if (++calls > 5) throw new Error('toJSON is called without end.');
        return { ...this };
      },
    };
    expect([JSON.parse(JSON.stringify(encodeVariantsIn(spreading))), calls]).toEqual([{ shape: wire }, 1]);
  });

  it('has those in its maps and sets encoded too', () => {
    const held = [new Map([['a', circle(1)]]), new Set([circle(1)])];
    expect(encodeVariantsIn(held)).toStrictEqual([new Map([['a', wire]]), new Set([wire])]);
  });
});

it('reads rows of objects where each element must be an array', () => {
  class Grid {
    @IsArray({ each: true }) @ValidateNested({ each: true }) @Type(() => Stroke) rows!: Stroke[][];
  }
  const { decode, check, Things } = kindOf(Grid);
  const grid = decode({ rows: [[{ width: 2 }]] });
  expect(grid.rows[0]![0]).toBeInstanceOf(Stroke);
  expect(Things.encode(grid)).toEqual({ type: 'it', rows: [[{ width: 2 }]] });
  expect(Things.fromStored(Things.toStored(grid))).toStrictEqual(grid);
  expect(check({ rows: [[{ width: 0 }]] })).toEqual(['rows.0.0.width:min']);
  expect(check({ rows: [{ width: 2 }] })).toContain('rows:isArray');
});

it('keeps the variants of a map under instanceToInstance', () => {
  const canvas = plainToInstance(Canvas, full);
  const copy = instanceToInstance(canvas).map!.get('b');
  expect(copy).toStrictEqual(circle(1));
  expect(copy).not.toBe(canvas.map!.get('b'));
});
