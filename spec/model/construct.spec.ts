import { Allow } from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';
import { needsArguments } from '../../lib/model/instances/construct';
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

describe('a create that does work of its own', () => {
  let serial = 0;
  @Kind()
  abstract class Item {}
  @Variant(Item, { create: ({ name, price }) => new Priced(name, price) })
  class Priced extends Item {
    readonly id = serial++;
    readonly gross: number;
    notes: string[] = [];
    constructor(
      readonly name: string,
      readonly price: number,
    ) {
      super();
      this.name = name.trim();
      this.gross = price * 2;
    }
  }
  @Variant(Item, { payload: String, create: ({ value }) => new Named(value.trim()) })
  class Named extends Item {
    constructor(readonly value: string) {
      super();
    }
  }
  const Items = seal(Item, { Priced, Named });

  it('has the last word on the changes that it reads, in with and in from', () => {
    expect(Items.with(new Priced('a', 1), { name: ' b ' }).name).toBe('b');
    expect(Items.from(' b ').value).toBe('b');
  });

  it('derives its fields again in with, and leaves all others as they were', () => {
    const original = new Priced('a', 1);
    const changed = Items.with(original, { price: 5 });
    expect({ ...changed }).toEqual({ id: original.id, name: 'a', price: 5, gross: 10, notes: [] });
    expect(changed.notes).toBe(original.notes);
    original.notes.push('fragile');
    expect(Items.with(original, { price: 5 }).notes).toEqual(['fragile']);
  });

  it('gives way to a change that it does not read', () => {
    expect(Items.with(new Priced('a', 1), { price: 5, gross: 7 }).gross).toBe(7);
  });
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

it('never loses a field to a create that freezes', () => {
  let serial = 0;
  @Kind()
  abstract class Entry {}
  @Variant(Entry, { create: () => Object.freeze(new Noted()) })
  class Noted extends Entry {
    @Allow() readonly note?: string;
  }
  @Variant(Entry, { create: () => Object.freeze(new Numbered()) })
  class Numbered extends Entry {
    readonly id = serial++;
  }
  const Entries = seal(Entry, { noted: Noted, numbered: Numbered });
  expectFault(() => Entries.decode({ type: 'noted', note: 'x' }), 'CONSTRUCTOR_FREEZES', 'Noted', '"note"');
  expectFault(() => Entries.with(new Noted(), { note: 'x' }), 'CONSTRUCTOR_FREEZES', '"note"');
  expectFault(() => Entries.clone(new Numbered()), 'CONSTRUCTOR_FREEZES', '"id"');
});

it('asks create though the constructor needs nothing, and leaves added fields as open as any', () => {
  @Kind()
  abstract class Note {}
  @Variant(Note, { create: ({ text }) => Object.assign(new Trimmed(), { text: text.trim() }) })
  class Trimmed extends Note {
    text = '';
    declare author?: string;
  }
  const changed = seal(Note, { trimmed: Trimmed }).with(new Trimmed(), { text: ' a ', author: 'ada' });
  expect(changed.text).toBe('a');
  expect(Object.getOwnPropertyDescriptor(changed, 'author')).toMatchObject({ writable: true, configurable: true });
});
