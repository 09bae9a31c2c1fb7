import { runInNewContext } from 'node:vm';
import { Exclude, Expose, instanceToPlain, Transform, Type } from 'class-transformer';
import { IsObject, ValidateNested } from 'class-validator';
import Decimal from 'decimal.js';
import { Holds, Kind, OneOf, scalar, seal, Secret, Variant } from 'sealed-kinds';
import { expectFault } from '../../support/errors';
import { forbidCodeGeneration, kindOf } from '../support';

describe.each(['generated', 'interpreted'])('%s', (mode) => {
  let allow = () => {};
  beforeAll(() => void (mode === 'interpreted' && (allow = forbidCodeGeneration())));
  afterAll(() => allow());

  /** What a variant with these decorators and fields encodes to, without its tag. `stringify` must agree. */
  function encoded(base: new () => object, fields: object = {}) {
    const { Things, make } = kindOf(base);
    const { type: _, ...data } = Things.encode(make(fields));
    expect(Things.stringify(make(fields))).toBe(JSON.stringify({ type: 'it', ...data }));
    return data;
  }

  describe('the class that a field declares', () => {
    class View {
      @Expose({ name: 'full_name' }) name!: string;
      @Exclude() hash!: string;
    }
    const plain = () => ({ name: 'ada', hash: 'secret' });
    const shown = { full_name: 'ada' };

    it('holds for another class, a chosen class and the result of a transform, as in class-transformer', () => {
      class Row {
        name = 'ada';
        hash = 'secret';
      }
      class Holder {
        @Type(() => View) other = new Row();
        @Type(() => View) others = [new Row(), plain()];
        @Type((_) => View) chosen = plain();
        @Type(() => View) @Transform(({ value }) => ({ ...value })) spread = new Row();
        @Type(() => View) @Transform(({ value }) => value[0]) first: object[] = [plain()];
        @Type(() => View) @Transform(({ value }) => value.name) named = plain();
      }
      const expected = {
        other: shown,
        others: [shown, shown],
        chosen: shown,
        spread: shown,
        first: shown,
        named: 'ada',
      };
      expect([encoded(Holder), instanceToPlain(new Holder())]).toEqual([expected, expected]);
    });

    it('holds for plain data where only the TypeScript type names the class', () => {
      class Login {
        @Holds(() => Secret) key!: Secret;
        @IsObject() user!: View;
      }
      @Kind()
      abstract class Method {}
      @Variant(Method)
      class Password extends Method {
        @Exclude() hash = '';
      }
      seal(Method, { password: Password });
      class Holder {
        @IsObject() login!: Login;
        @IsObject() method!: Method;
        @IsObject() echoed!: View;
      }
      const login = { key: 'sk_1', user: plain() };
      const fields = { login, method: { type: 'password', hash: 'secret' }, echoed: { ...shown, other: 1 } };
      expect(encoded(Holder, fields)).toEqual({
        login: { user: shown },
        method: { type: 'password' },
        echoed: { ...shown, other: 1 },
      });
    });

    it("leaves the value's own class its say, and sees through its toJSON", () => {
      class Row {
        name = 'ada';
        hash = 'secret';
        @Exclude() pin = 1;
      }
      class Document {
        toJSON = undefined;
      }
      class Wrapper {
        toJSON() {
          return plain();
        }
      }
      class Holder {
        @Type(() => View) held?: object;
      }
      const all = [new Row(), new Wrapper(), Object.assign(new Document(), plain())];
      expect(all.map((held) => encoded(Holder, { held }))).toEqual(all.map(() => ({ held: shown })));
    });

    it('holds for the members of a record that is validated as a list, and for the arrays in a map', () => {
      class Holder {
        @ValidateNested({ each: true }) @Type(() => View) record: object = { a: plain() };
        @Type(() => View) map: Map<string, object[]> = new Map([['a', [plain()]]]);
      }
      expect(encoded(Holder)).toEqual({ record: { a: shown }, map: { a: [shown] } });
    });

    it('keeps a class closed in its subclasses, a variant too', () => {
      @Exclude()
      class Closed {
        @Expose() id = 1;
      }
      class Wider extends Closed {
        hash = 'secret';
        toJSON() {
          return { ...this };
        }
      }
      class Holder {
        @Type(() => Closed) held = new Wider();
      }
      expect(encoded(Holder)).toEqual({ held: { id: 1 } });
      @Kind()
      abstract class Login {}
      @Variant(Login)
      @Exclude()
      class Password extends Login {
        hash = 'secret';
      }
      const Logins = seal(Login, { password: Password });
      expect(Logins.encode(new (class extends Password {})())).toEqual({ type: 'password' });
    });

    it('holds for a spread copy of a variant that a transform gives', () => {
      const inner = kindOf(View);
      class Holder {
        @OneOf(() => inner.Things) @Transform(({ value }) => ({ ...value })) held = inner.make(plain());
      }
      expect(encoded(Holder)).toEqual({ held: shown });
    });
  });

  it('leaves out stored keys that no field declares, and only those', () => {
    class Inner {
      kept = 1;
    }
    class Holder {
      @Type(() => Inner) inner!: Inner;
    }
    const { Things, make } = kindOf(Holder);
    const loaded = Things.fromStored({ type: 'it', old: 'secret', inner: { kept: 2, old: 'secret' } });
    const assigned = make({ old: 'mine' });
    for (const value of [assigned, loaded, assigned, loaded]) {
      const expected = value === loaded ? { type: 'it', inner: { kept: 2 } } : { type: 'it', old: 'mine' };
      expect([Things.encode(value), JSON.parse(Things.stringify(value))]).toEqual([expected, expected]);
    }
  });

  describe('maps, sets and dates', () => {
    const expected = { map: { a: 1 }, set: [1], date: '1970-01-01T00:00:00.000Z' };
    const make = () => ({ map: new Map([['a', 1]]), set: new Set([1]), date: new Date(0) });

    it('are written from another realm, and behind a proxy that binds their methods', () => {
      const get = (target: any, key: PropertyKey) =>
        typeof target[key] === 'function' && key !== 'constructor' ? target[key].bind(target) : target[key];
      const proxied = Object.fromEntries(Object.entries(make()).map(([key, it]) => [key, new Proxy(it, { get })]));
      const foreign = runInNewContext(`({ map: new Map([['a', 1]]), set: new Set([1]), date: new Date(0) })`);
      expect([proxied, foreign].map((fields) => encoded(class {}, fields))).toEqual([expected, expected]);
    });

    it.each(Object.entries(make()))('are refused behind a bare proxy: %s', (key, held) => {
      expectFault(() => encoded(class {}, { [key]: new Proxy(held, {}) }), 'ENCODE_UNREADABLE', `${key} passes for a`);
    });
  });

  describe('a scalar', () => {
    const Decimals = scalar(Decimal, {
      decode: (text: string) => new Decimal(text),
      encode: (amount) => amount.toFixed(2),
      schema: { type: 'string' },
    });
    const one = new Decimal(1);
    class Prices {
      @Holds(() => Decimals) price = one;
      @Holds(() => Decimals, { as: 'array', nullableElements: true }) list = [one, null];
      @Holds(() => Decimals, { as: ['map', 'set'] }) sets = new Map([['a', new Set([one])]]);
      @Holds(() => Decimals, { as: ['array', 'record'] }) records = [{ a: one }];
      @Holds(() => Decimals) @Transform(({ value }) => value.toNumber(), { toPlainOnly: true }) number = one;
    }

    it('goes out in its wire form, in every nesting of collections', () => {
      expect(encoded(Prices)).toEqual({
        price: '1.00',
        list: ['1.00', null],
        sets: { a: ['1.00'] },
        records: [{ a: '1.00' }],
        number: 1,
      });
    });

    it('is demanded where it is declared', () => {
      const { Things, make } = kindOf(Prices);
      for (const write of [Things.encode, Things.stringify])
        expectFault(() => write(make({ list: [one, 2] })), 'ENCODE_INVALID_SCALAR', 'list[1] ', 'declares Decimal');
    });
  });

  it('leaves a secret out wherever it stands, and the bare text in a field that is meant for one', () => {
    const key = new Secret('sk_12345');
    class Holder {
      @Holds(() => Secret) declared: unknown = 'sk_bare';
      @Holds(() => Secret, { as: 'array' }) list = [key];
      @Holds(() => Secret) @Transform(({ value }) => value) passed: unknown = 'sk_bare';
      @Holds(() => Secret) @Transform(({ value }) => value.reveal().slice(-2), { toPlainOnly: true }) ending = key;
      @Type(() => String) cast: unknown = key;
      loose = { key, list: [1, key, 2], map: new Map([['a', key]]), set: new Set([key]) };
      mixed = [1, key, undefined];
    }
    expect(encoded(Holder)).toStrictEqual({
      ending: '45',
      loose: { list: [1, 2], map: {}, set: [] },
      mixed: [1, null],
    });
  });
});

it('lets JSON.stringify give the encoded form of a kind that asks for it, and of no other', () => {
  class Base {
    @Exclude() hash = 'secret';
  }
  const asked = kindOf(Base, { toJSON: true });
  expect(JSON.stringify([asked.make(), kindOf(Base).make()])).toBe('[{"type":"it"},{"hash":"secret"}]');
  const copy = asked.Things.fromStored(JSON.parse(JSON.stringify(asked.Things.toStored(asked.make({ hash: 'new' })))));
  expect(copy).toMatchObject({ hash: 'new' });
});
