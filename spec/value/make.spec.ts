import { IsInt } from 'class-validator';
import { Kind, make, seal, Variant } from 'sealed-kinds';
import { expectFault } from '../support/errors';

@Kind()
abstract class Order {}
@Variant(Order)
class Paid extends Order {
  readonly type!: 'paid';
  @IsInt() readonly cents!: number;
  retries? = 3;
  get euros() {
    return this.cents / 100;
  }
  set attempts(count: number) {
    this.retries = count - 1;
  }
  refund() {}
}
@Variant(Order, { create: ({ name }) => new Named(name.trim()) })
class Named extends Order {
  note?: string;
  constructor(readonly name: string) {
    super();
  }
}
@Variant(Order, { create: () => Object.freeze(new Closed()) })
class Closed extends Order {
  reason?: string;
}
seal(Order, { paid: Paid, named: Named, closed: Closed });

describe('make', () => {
  it('builds a variant with its tag and its defaults, and validates nothing', () => {
    const paid = make(Paid, { cents: 0.5, retries: undefined });
    expect(paid).toBeInstanceOf(Paid);
    expect({ ...paid }).toEqual({ type: 'paid', cents: 0.5, retries: 3 });
  });

  it('builds an ordinary class, and calls setters', () => {
    class Point {
      x = 0;
    }
    expect([make(Point), make(Point, { x: 1 })].map(({ x }) => x)).toEqual([0, 1]);
    expect(make(Paid, { attempts: 2 }).retries).toBe(1);
  });

  it('leaves to create the fields that it reads, and sets the others', () => {
    expect({ ...make(Named, { name: ' a ', note: 'b' }) }).toEqual({ name: 'a', note: 'b' });
  });

  it('never loses a field to a class that freezes', () => {
    class Fixed {
      constructor(readonly x = 0) {
        Object.freeze(this);
      }
    }
    expectFault(() => make(Closed, { reason: 'x' }), 'CONSTRUCTOR_FREEZES', 'Closed', '"reason"');
    expectFault(() => make(Fixed, { x: 1 }), 'CONSTRUCTOR_FREEZES', 'Fixed', '"x"');
  });

  it.each<[any, unknown, string]>([
    [Paid, { type: 'named' }, '"type" holds another tag'],
    [Paid, { euros: 1 }, '"euros" is a method or a getter'],
    [Paid, { refund: 1 }, '"refund"'],
    [Paid, JSON.parse('{"__proto__":{}}'), '"__proto__"'],
    [Paid, null, 'not null'],
    [Order, {}, 'it is a kind'],
    [undefined, {}, 'it needs a class'],
  ])('refuses %p with %j', (target, fields, words) => {
    expectFault(() => make(target, fields), 'FIELDS_INVALID', words);
  });
});
