import { Kind, seal, Variant } from 'sealed-kinds';
import { needsArguments } from '../../lib/registry/construct';
import { expectFault } from '../support/errors';

@Kind()
abstract class Money {}

class Base extends Money {
  constructor(readonly amount: number) {
    super();
  }
}
@Variant(Money)
class Inheriting extends Base {
  note = '';
}
@Variant(Money)
class Supplying extends Base {
  constructor() {
    super(1);
  }
}
@Variant(Money, { create: ({ amount }) => new Created(amount) })
class Created extends Base {
  readonly #doubled = this.amount * 2;
  get doubled() {
    return this.#doubled;
  }
}
@Variant(Money, { create: () => new Supplying() })
class Miscreated extends Base {}
@Variant(Money)
class Frozen extends Money {
  constructor(readonly amount = 0) {
    super();
    Object.freeze(this);
  }
}
@Variant(Money, { create: ({ amount }) => Object.freeze(new Rounded(Math.round(amount))) })
class Rounded extends Base {}

const Monies = seal(Money, { Inheriting, Supplying, Created, Miscreated, Frozen, Rounded });

it('refuses to call an inherited constructor without its arguments', () => {
  const cure = 'create: (fields) => new Inheriting(…)';
  expectFault(() => Monies.clone(new Inheriting(5)), 'CONSTRUCTOR_NEEDS_ARGUMENTS', cure);
});

it('calls a constructor that supplies its parent’s arguments', () => {
  expect(Monies.with(new Supplying(), { amount: 5 }).amount).toBe(5);
});

it('tells the two apart without emitted metadata too', () => {
  class Passing extends Base {
    constructor(...args: [number]) {
      super(...args);
    }
  }
  class Fixed extends Base {
    constructor() {
      super(2);
    }
  }
  expect([Base, Passing, Fixed, class extends Fixed {}, Money].map(needsArguments)).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
});

it('builds through create, so that private state follows the fields', () => {
  expect(Monies.with(new Created(1), { amount: 4 }).doubled).toBe(8);
});

it('builds a subclass by its own constructor where it can, else as its variant', () => {
  class Unit extends Created {
    constructor() {
      super(1);
    }
  }
  class Marked extends Created {}
  expect([Monies.clone(new Unit()).constructor, Monies.clone(new Marked(1)).constructor]).toEqual([Unit, Created]);
});

it('refuses a create that returns another class', () => {
  expectFault(
    () => Monies.clone(new Miscreated(1)),
    'CREATE_WRONG_RESULT',
    'Miscreated returned an instance of Supplying',
  );
});

it('never loses a field to a constructor that freezes', () => {
  expect(Monies.clone(new Frozen())).toEqual(new Frozen());
  expectFault(() => Monies.clone(new Frozen(5)), 'CONSTRUCTOR_FREEZES', 'Frozen', '"amount"', '`create`');
  expect(Monies.with(new Rounded(1), { amount: 2.2 }).amount).toBe(2);
});
