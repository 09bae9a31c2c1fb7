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
