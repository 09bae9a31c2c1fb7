import { IsString } from 'class-validator';
import { Holds, Kind, seal, Secret, Variant } from 'sealed-kinds';
import { thrownBy } from '../../support/errors';
import { faults } from '../support';
import { firestore, stripe } from './apis';
import { expectRoundTrip, messages, onBothEngines } from './support';

onBothEngines(() => {
  describe('a bare payload in the external layout', () => {
    it("reads and writes Firestore's values", () => {
      const { Values, Null } = firestore();
      const fields = {
        name: { stringValue: '' },
        gone: { nullValue: null },
        views: { integerValue: '9007199254740993' },
        at: { timestampValue: '2024-02-29T12:00:00.000Z' },
        stops: { arrayValue: { values: [{ geoPointValue: { latitude: 1, longitude: 2 } }] } },
      };
      const value = expectRoundTrip(Values, { mapValue: { fields } });
      expect(value.fields).toMatchObject({ gone: expect.any(Null), views: { value: 9007199254740993n } });
      expect(Values.toStored(value.fields.name)).toEqual({ type: 'stringValue', value: '' });
    });

    it('takes a variant that is passed in as it is', () => {
      const { Values } = firestore();
      for (const input of [{ nullValue: null }, { arrayValue: { values: [{ stringValue: 'a' }] } }]) {
        const value = Values.decode(input);
        expect(Values.decode(value)).toStrictEqual(value);
      }
    });

    it('has no `value` in the path of an issue', () => {
      const { Values } = firestore();
      const inputs = [
        { stringValue: 1 },
        { stringValue: { value: 'a' } },
        { stringValue: null },
        'stringValue',
        { nullValue: 0 },
        { geoPointValue: { latitude: 1 } },
      ];
      expect(inputs.map(Values.safeDecode).flatMap(faults)).toEqual([
        'stringValue:isString',
        'stringValue:isString',
        'stringValue:isDefined',
        'stringValue:isDefined',
        'nullValue:equals',
        'geoPointValue.longitude:isInt',
      ]);
    });
  });

  describe('a bare payload in the untagged layout', () => {
    const charge = (customer: unknown) => ({ object: 'charge', customer });

    it("stands for an id in place of one of Stripe's objects", () => {
      const { Resources, Id, Customer, Deleted } = stripe();
      const customers = [
        'cus_1',
        { object: 'customer', id: 'cus_1', invoice_prefix: 'A' },
        { object: 'customer', deleted: true, id: 'cus_1' },
        null,
      ];
      const read = customers.map((customer) => expectRoundTrip(Resources, charge(customer)));
      expect(read.map(({ customer }) => customer?.constructor)).toEqual([Id, Customer, Deleted, undefined]);
      for (const value of read) expect(Resources.decode(value)).toStrictEqual(value);
    });

    it('blames the variant that the input was meant to be', () => {
      const { Resources, Payers } = stripe();
      const customers = ['ch_1', { object: 'customer' }, { object: 'card' }];
      expect(customers.map(charge).map(Resources.safeDecode).flatMap(faults)).toEqual([
        'customer:matches',
        'customer.id:isString',
        'customer.object:unknownTag',
      ]);
      expect(messages(Payers, 7)).toEqual([expect.stringMatching(/must (be a string|match)/)]);
    });

    it('describes any JSON, and makes a new value for each occurrence', () => {
      @Kind({ layout: 'untagged' })
      abstract class Json {}
      @Variant(Json, { bare: true })
      class Null extends Json {}
      @Variant(Json, { payload: Boolean, bare: true })
      class Flag extends Json {
        value!: boolean;
      }
      @Variant(Json, { payload: Number, bare: true })
      class Amount extends Json {
        value!: number;
      }
      @Variant(Json, { bare: true })
      class List extends Json {
        @Holds(() => Json, { as: 'array' }) value!: Json[];
      }
      @Variant(Json, { bare: true })
      class Members extends Json {
        @Holds(() => Json, { as: 'record' }) value!: Record<string, Json>;
      }
      const Jsons = seal(Json, { null: Null, flag: Flag, amount: Amount, list: List, members: Members });
      const { value } = expectRoundTrip(Jsons, [0, 0, false, null, { value: [[]] }]);
      expect(value.map(Jsons.tagOf)).toEqual(['amount', 'amount', 'flag', 'null', 'members']);
      expect(value[0]).not.toBe(value[1]);
      expect(faults(Jsons.safeDecode([{ a: 'text' }])).at(-1)).toMatch(/^0\.a:/);
    });
  });
});

describe('a bare variant', () => {
  it('writes null in place of a secret', () => {
    @Kind({ layout: 'external' })
    abstract class Login {}
    @Variant(Login, { bare: true })
    class Token extends Login {
      @Holds(() => Secret) value!: Secret;
    }
    const Logins = seal(Login, { token: Token });
    expect(Logins.stringify(Logins.decode({ token: 'hunter2' }))).toBe('{"token":null}');
  });

  it('is refused where it has another field, which JSON would lose', () => {
    @Kind({ layout: 'external' })
    abstract class Cell {}
    @Variant(Cell, { payload: String, bare: true })
    class Text extends Cell {
      value = '';
      @IsString() font = 'serif';
    }
    const Cells = seal(Cell, { text: Text });
    for (const use of [() => Cells.decode({ text: 'a' }), () => Cells.encode(new Text())]) {
      expect(thrownBy(use)).toMatchObject({ code: 'BARE_HAS_FIELDS', message: expect.stringContaining('"font"') });
    }
  });
});
