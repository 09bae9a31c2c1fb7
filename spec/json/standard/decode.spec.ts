import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { IsOptional, Max, ValidateIf, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, OneOf, seal, Variant } from 'sealed-kinds';
import * as v from 'valibot';
import { z } from 'zod';
import { faults, kindOf } from '../support';
import { cents, described, schemaOf } from './support';

describe.each([
  ['zod', z.union([z.string(), z.int()]), z.object({ at: z.tuple([z.number(), z.number()]) }), 'invalid_type'],
  ['Valibot', v.union([v.string(), v.number()]), v.object({ at: v.tuple([v.number(), v.number()]) }), 'number'],
])('with %s', (_, union, place, code) => {
  it('reads a union of primitives', () => {
    const { read, faultsOf } = described(union);
    expect([read('a'), read(1)]).toEqual(['a', 1]);
    expect(faultsOf(true)).toEqual([expect.stringMatching(/^v:/)]);
  });

  it("puts the field's path before the schema's", () => {
    expect(described(place).faultsOf({ at: [1, 'x'] })).toEqual([`v.at.1:${code}`]);
    expect(described(place, { as: ['map', 'array'] }).faultsOf({ k: [{ at: ['x', 1] }] })).toEqual([
      `v.k.0.at.0:${code}`,
    ]);
  });
});

describe('what counts as a schema', () => {
  const { schema } = cents();

  it('may be a function, and may inherit its `~standard` as a getter', () => {
    class Lazy {
      get '~standard'() {
        return schema['~standard'];
      }
    }
    for (const it of [Object.assign(() => 0, schema), new Lazy()]) expect(described(it).read(1)).toBe(100);
  });

  it('is no handle, class or codec', () => {
    const { Things } = kindOf(class {});
    expect(Things.encode(described(Things).read({ type: 'it' }))).toEqual({ type: 'it' });
    const Dto = Object.assign(class {}, schema);
    expect(described(Dto).read({})).toBeInstanceOf(Dto);
    expect(() => described(codec(Dto)).read({})).toThrow('Return a class');
  });

  it('is made once', () => {
    const make = jest.fn(() => z.string());
    class Named {
      @Holds(make) name!: string;
    }
    const Names = codec(Named);
    Names.encode(Names.decode({ name: 'a' }, { coerce: true }));
    Names.jsonSchema();
    plainToInstance(Named, { name: 'a' });
    expect(make).toHaveBeenCalledTimes(1);
  });

  it('may describe a whole collection, even before it is defined, which nothing else may', () => {
    class Place {
      @Holds(() => later) at!: [number, number];
      @Holds(() => z.array(z.string()).transform((tags) => new Set(tags))) tags!: Set<string>;
    }
    class Wrong {
      @Holds(() => Later) dates!: Date[];
    }
    const later = z.tuple([z.number(), z.number()]);
    const Later = Date;
    expect(codec(Place).decode({ at: [1, 2], tags: ['a'] })).toEqual({ at: [1, 2], tags: new Set(['a']) });
    expect(() => codec(Wrong).decode({})).toThrow("Give it { as: 'array' }");
    expect(() => Holds(() => Date)(Wrong.prototype, 'dates' as never)).toThrow("Give it { as: 'array' }");
  });
});

describe('a missing key and null', () => {
  it('are refused in the usual words where the schema refuses them', () => {
    const { Holders } = described(z.string());
    expect([{}, { v: null }].map((input) => Holders.safeDecode(input))).toMatchObject([
      { issues: [{ path: ['v'], code: 'isDefined', message: 'v is required' }] },
      { issues: [{ path: ['v'], code: 'isDefined', message: 'v should not be null' }] },
    ]);
  });

  it('are taken, or replaced, by a schema that does so', () => {
    expect(Object.keys(described(z.string().optional()).Holders.decode({}))).toEqual([]);
    expect(described(z.string().nullable()).read(null)).toBeNull();
    expect(described(z.int().default(5)).read(undefined)).toBe(5);
    expect(described(z.string().transform(() => null)).read('')).toBeNull();
    expect(described(z.string().optional()).faultsOf(null)).toEqual(['v:isDefined']);
  });

  it('do not reach the schema where an option, @IsOptional or a default answers first', () => {
    const { schema, calls } = cents();
    class Priced {
      @Holds(() => schema) price = 7;
    }
    expect(codec(Priced).decode({}).price).toBe(7);
    for (const { read } of [described(schema, { optional: true, nullable: true }), described(schema, {}, IsOptional())])
      expect([read(undefined), read(null)]).toEqual([undefined, null]);
    expect(described(schema, { as: 'array', nullableElements: true }).read([null])).toEqual([null]);
    expect(described(schema, { as: 'array' }).faultsOf(undefined)).toEqual(['v:isDefined']);
    expect(calls).toEqual([]);
  });

  it('pass where @ValidateIf switches the checks off', () => {
    const when = (isOn: boolean) =>
      described(
        z.string(),
        {},
        ValidateIf(() => isOn),
      ).faultsOf(undefined);
    expect([when(false), when(true)]).toEqual([[], ['v:isDefined']]);
  });
});

describe('beside other decorators and options', () => {
  it('runs a @Transform before the schema, and validators after it', () => {
    const { schema, calls } = cents();
    const { read, faultsOf } = described(
      schema,
      {},
      Transform(({ value }) => Number(value)),
      Max(500),
    );
    expect(read('5')).toBe(500);
    expect(faultsOf('6')).toEqual(['v:max']);
    expect(calls).toEqual([5, 6]);
  });

  it('renames the field, and leaves the keys inside it to the schema', () => {
    class Fields {
      @Holds(() => z.looseObject({ zipCode: z.string() })) homeAddress!: object;
      @Expose({ name: 'n' }) @Holds(() => z.int()) count!: number;
    }
    const { Things, check } = kindOf(Fields, { naming: 'snake_case', unknownKeys: 'reject' });
    const json = { type: 'it', home_address: { zipCode: '1', otherKey: 2 }, n: 1 };
    expect(Things.encode(Things.parse(JSON.stringify(json)))).toEqual(json);
    expect(check({ home_address: {}, n: 1 })).toEqual(['home_address.zipCode:invalid_type']);
  });

  it('hands the schema a query string as text', () => {
    expect(described(z.coerce.number(), { as: 'array' }).read('5', { coerce: true })).toEqual([5]);
    expect(described(z.union([z.int(), z.string()])).read('5', { coerce: true })).toBe('5');
  });

  it('tells untagged variants apart, and gives `create` the output', () => {
    @Kind({ layout: 'untagged' })
    abstract class Ref {}
    @Variant(Ref)
    class ByName extends Ref {
      @Holds(() => z.string()) id!: string;
    }
    @Variant(Ref, { create: ({ id }) => new ByNumber(id) })
    class ByNumber extends Ref {
      @Holds(() => z.int().transform((n) => n * 100)) id: number;
      constructor(id: number) {
        super();
        this.id = id;
      }
    }
    const Refs = seal(Ref, { name: ByName, number: ByNumber });
    expect(Refs.decode({ id: 'a' })).toBeInstanceOf(ByName);
    expect(Refs.decode(Refs.decode({ id: 1 }))).toStrictEqual(new ByNumber(100));
  });

  it('runs once inside what a @Transform gives, be that plain data or an instance', () => {
    const { schema, calls } = cents();
    const { Holder } = described(schema);
    const makers = [JSON.parse, (text: string) => plainToInstance(Holder, JSON.parse(text))];
    for (const make of [...makers, (text: string) => Object.assign(new Holder(), JSON.parse(text))]) {
      class Outer {
        @Transform(({ value }) => make(value)) @ValidateNested() @Type(() => Holder) inner!: any;
      }
      expect(codec(Outer).decode({ inner: '{"v":1}' }).inner.v).toBe(100);
      expect(calls.splice(0)).toEqual([1]);
      expect(faults(codec(Outer).safeDecode({ inner: '{"v":"x"}' }))).toEqual(['inner.v:schema']);
      expect(faults(codec(Outer).safeDecode({ inner: '{}' }))).toEqual(['inner.v:isDefined']);
      calls.length = 0;
    }
  });

  it('gives a setter only an output, and takes a getter that throws for an empty field', () => {
    class Named {
      private text!: string;
      @Holds(() => z.string().trim()) set name(name: string) {
        this.text = name.toUpperCase();
      }
      get name() {
        return this.text.toLowerCase();
      }
    }
    const Names = codec(Named);
    expect(Names.decode({ name: ' A ' }).name).toBe('a');
    expect([{ name: 1 }, {}].map((it) => faults(Names.safeDecode(it)))).toEqual([
      ['name:invalid_type'],
      ['name:isDefined'],
    ]);
  });

  it('is not what @OneOf takes', () => {
    class Wrong {
      @OneOf(() => z.string() as never) v!: string;
    }
    expect(() => codec(Wrong).decode({ v: 'a' })).toThrow('@OneOf on Wrong.v');
  });
});

describe('a schema that behaves oddly', () => {
  it('may give segments, symbols or nothing for a path, or no issue at all', () => {
    const issues = [{ message: 'a', path: [{ key: 'k' }, Symbol('s'), { key: 0 }] }, { message: 'b' }];
    expect(described(schemaOf(() => ({ issues }))).Holders.safeDecode({ v: 1 })).toEqual({
      ok: false,
      issues: [
        { path: ['v'], code: 'schema', message: 'b' },
        { path: ['v', 'k', 'Symbol(s)', 0], code: 'schema', message: 'a' },
      ],
    });
    expect(described(schemaOf(() => ({ issues: [] }))).faultsOf(1)).toEqual(['v:schema']);
  });

  it('refuses the input where it throws, with the error as the cause', () => {
    const cause = new Error('boom');
    const { read, faultsOf } = described(
      schemaOf(() => {
        throw cause;
      }),
    );
    expect(faultsOf(1)).toEqual(['v:schemaFailed']);
    expect(() => read(1)).toThrow(expect.objectContaining({ code: 'DECODE_INVALID', cause }));
    expect(described(schemaOf(() => undefined)).faultsOf(1)).toEqual(['v:schemaFailed']);
  });

  it('cannot change the input, or share an object between values', () => {
    const input = { list: [1] };
    described(schemaOf((value) => (value.list.pop(), { value }))).read(input);
    expect(input).toEqual({ list: [1] });
    const { read } = described(schemaOf(() => ({ value: input })));
    expect(read(1).list).not.toBe(read(1).list);
  });

  it('is never given input that nests too deeply', () => {
    const { schema, calls } = cents();
    expect(() => described(schema).read([[[1]]], { maxDepth: 3 })).toThrow('maxDepth');
    expect(calls).toEqual([]);
  });
});
