import { plainToInstance, Transform, Type } from 'class-transformer';
import { Allow, IsArray, IsInt, IsOptional, IsString, ValidateNested, ValidatePromise } from 'class-validator';
import { Holds, OneOf, Secret } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { defineShapes, faults, kindOf, Stroke } from './support';

const { Shapes, Circle, circle } = defineShapes();
const parsed = ({ value }: { value: any }) => (typeof value === 'string' ? JSON.parse(value) : value);

class Guest {
  @IsString() name!: string;
  @IsOptional() @ValidateNested() @Type(() => Stroke) pen?: Stroke;
  isAdmin = false;
}

describe.each<[string, (data: any) => unknown]>([
  ['plain data', (data) => data],
  ['an instance of plainToInstance', (data) => plainToInstance(Guest, data)],
  ['an instance with plain data in it', (data) => Object.assign(new Guest(), data)],
])('a @Transform that gives %s', (_, build) => {
  const each = (given: { value: any }) => parsed(given).map(build);
  class Party {
    @IsOptional() @Transform((given) => build(parsed(given))) @ValidateNested() @Type(() => Guest) host?: Guest;
    @IsOptional() @Transform(each) @IsArray() @ValidateNested({ each: true }) @Type(() => Guest) guests?: Guest[];
  }
  const { decode, check } = kindOf(Party);
  const text = (guest: object) => ({ host: JSON.stringify(guest), guests: JSON.stringify([guest]) });
  const both = (fault: string) => [`host.${fault}`, `guests.0.${fault}`];

  it('has it built and stripped at every depth', () => {
    const guest = Object.assign(new Guest(), { name: 'a', pen: new Stroke() });
    expect({ ...decode(text({ name: 'a', x: 1, pen: { y: 1 } })) }).toStrictEqual({ host: guest, guests: [guest] });
  });

  it('has it validated at every depth', () => {
    expect(check(text({ name: 5 }))).toEqual(both('name:isString'));
    expect(check(text({ name: 'a', pen: { width: 0 } }))).toEqual(both('pen.width:min'));
  });

  it('follows unknownKeys, and opens no undecorated field', () => {
    expect(check(text({ name: 'a', x: 1 }), { unknownKeys: 'reject' })).toEqual(both('x:whitelistValidation'));
    expect(decode(text({ name: 'a', x: 1 }), { unknownKeys: 'keep' }).host).toMatchObject({ x: 1 });
    expect(check(text({ name: 'a', isAdmin: true }))).toEqual(both('isAdmin:undecoratedField'));
  });
});

it('leaves an instance its fresh id, and the field behind its setter', () => {
  let serial = 0;
  class Named {
    id = ++serial;
    private stored = '';
    @IsString() set name(name: string) {
      this.stored = name;
    }
    get name() {
      return this.stored;
    }
  }
  class Holder {
    @Transform(({ value }) => value) @ValidateNested() @Type(() => Named) it!: Named;
  }
  const { it: named } = kindOf(Holder, { unknownKeys: 'reject' }).decode({ it: { name: 'a' } });
  expect([named.name, typeof named.id]).toEqual(['a', 'number']);
});

it("strips a key that only a setter's comment or string mentions", () => {
  class Named {
    private stored = '';
    @IsString() set name(name: string) {
      // this.isAdmin
      this.stored = name || 'this.isAdmin';
    }
    get name() {
      return this.stored;
    }
  }
  class Holder {
    @Transform(({ obj }) => Object.assign(new Named(), obj.it)) @ValidateNested() @Type(() => Named) it!: Named;
  }
  expect({ ...kindOf(Holder).decode({ it: { name: 'a', isAdmin: true } }).it }).toEqual({ stored: 'a' });
});

it('refuses to pass plain data for which no class is named', () => {
  class Vague {
    @Transform(parsed) @ValidateNested() it!: object;
  }
  expect(thrownBy(() => kindOf(Vague).decode({ it: '{"a":1}' })).code).toBe('FIELD_TYPE_UNKNOWN');
});

describe('a @Transform on a held field', () => {
  class Form {
    @Transform((given) => (given.value === '' ? undefined : parsed(given)))
    @OneOf(() => Shapes, { optional: true })
    one?: object;
    @Transform(parsed) @OneOf(() => Shapes, { as: 'map', optional: true }) map?: Map<string, object>;
    @Transform(({ value }) => Shapes.parse(value)) @OneOf(() => Shapes, { optional: true }) own?: object;
    @Transform(({ obj }) => obj.key.trim()) @Holds(() => Secret, { optional: true }) key?: Secret;
  }
  const { decode, check } = kindOf(Form);
  const wire = { type: 'circle', radius: 1, x: 1 };

  it('sees JSON text and a blank before anything refuses them', () => {
    const form = decode({ one: JSON.stringify(wire), map: JSON.stringify({ a: wire }), own: JSON.stringify(wire) });
    expect([form.one, form.map, form.own]).toStrictEqual([circle(1), new Map([['a', circle(1)]]), circle(1)]);
    expect(decode({ one: '' }).one).toBeUndefined();
    expect(decode({ one: wire }).one).toBeInstanceOf(Circle);
  });

  it('has what is wrong reported at its path', () => {
    const bad = JSON.stringify({ ...wire, radius: -1 });
    expect(check({ one: bad, map: '[]', own: bad })).toEqual(['one.radius:min', 'map:isObject', 'own.radius:min']);
    expect(check({ one: '{', map: { a: { type: 'oval' } } })).toEqual(['one:transformFailed', 'map.a.type:unknownTag']);
  });

  it('cannot leave bare text where a secret is declared', () => {
    expect(decode({ key: ' k ' }).key!.reveal()).toBe('k');
  });
});

it('shows a @Transform the text that coerce cannot read, and reads what it makes of that', () => {
  class Query {
    @IsOptional()
    @IsInt()
    @Type(() => Number)
    @Transform(({ value }) => (value === '' ? undefined : value))
    page?: number;
    @Allow() @Type(() => Number) @Transform(({ value }) => `${value}`.replace(',', '.')) price?: number;
  }
  const { decode, check } = kindOf(Query);
  expect({ ...decode({ page: '', price: '1,5' }, { coerce: true }) }).toEqual({ price: 1.5 });
  expect(check({ page: 'x', price: '1,x' }, { coerce: true })).toEqual(['page:isInt', 'price:isNumber']);
});

it('validates what a promise resolves to, under @ValidatePromise', async () => {
  class Late {
    @ValidatePromise() @IsInt() @Transform(async ({ value }) => value) count!: Promise<number>;
  }
  const { Things, decode } = kindOf(Late);
  const check = async (count: unknown) => faults(await Things.safeDecodeAsync({ type: 'it', count }));
  expect([await check(1), await check('a')]).toEqual([[], ['count:isInt']]);
  expect(thrownBy(() => decode({ count: 1 })).code).toBe('VALIDATOR_IS_ASYNC');
});
