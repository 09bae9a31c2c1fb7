import { Type } from 'class-transformer';
import { Allow } from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';

let built = 0;

class Money {
  cents = 5;
  note?: string;
  constructor() {
    built++;
  }
  toJSON() {
    return this.cents;
  }
}

@Kind()
abstract class Bill {
  constructor() {
    built++;
  }
}

@Variant(Bill)
class Due extends Bill {
  @Type(() => Money) total = new Money();
  note?: string;
  retries?: number = 3;
  _level = 1;
  show = () => this.note;
  @Allow() get level() {
    return this._level;
  }
  set level(level) {
    this._level = level;
  }
}

const Bills = seal(Bill, { due: Due });

it('runs no constructor for each call of toStored', () => {
  const values = [new Due(), Object.freeze(new Due()), Object.assign(new Due(), { level: 2, retries: undefined })];
  Bills.toStored(new Due());
  built = 0;
  const usual = { type: 'due', total: { cents: 5 }, retries: 3, _level: 1 };
  expect(values.map((value) => Bills.toStored(value))).toEqual([
    usual,
    usual,
    { ...usual, retries: { $undefined: true }, _level: 2 },
  ]);
  expect(built).toBe(0);
});

it('runs no constructor for each call of jsonSchema', () => {
  const schemas = () => (['input', 'output', 'patch'] as const).map((side) => Bills.jsonSchema({ side }));
  const first = schemas();
  built = 0;
  expect([schemas(), built]).toEqual([first, 0]);
});

describe('trustCreate', () => {
  function fees(options: object) {
    const create = jest.fn(({ cents }) => new Flat(cents));
    @Kind()
    abstract class Fee {}
    @Variant(Fee, { create, ...options })
    class Flat extends Fee {
      note?: string;
      show = () => this.cents;
      constructor(readonly cents: number) {
        super();
      }
    }
    return { Fees: seal(Fee, { flat: Flat }), Flat, create };
  }

  it.each([
    [false, 2],
    [true, 0],
  ])('of %s makes toStored call create %i times for two values', (trustCreate, calls) => {
    const { Fees, Flat, create } = fees({ trustCreate });
    const rows = [1, 2].map((cents) => Fees.toStored(new Flat(cents)));
    expect(create).toHaveBeenCalledTimes(calls);
    expect(rows).toStrictEqual([1, 2].map((cents) => ({ type: 'flat', cents })));
    expect(Fees.fromStored(rows[1]).show()).toBe(2);
  });

  it('needs a create', () => expect(() => fees({ trustCreate: true, create: undefined })).toThrow('but no `create`'));
});
