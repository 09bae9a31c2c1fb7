import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { Allow, IsString } from 'class-validator';
import { Holds, Kind, type KindOptions, make, seal, Secret, Variant } from 'sealed-kinds';
import { strayValues } from '../../lib/model/instances/stray-keys';
import { reloaded } from '../support/holding';

const HIDDEN = 'h1dden';
const build = make as (target: unknown, fields: object) => any;
const mask = () => '***';

// `make` also hides the values that were stray before, which would cover for the rules that are tested here.
beforeEach(() => strayValues.hashes.clear());

/** Everything that a handle gives for a value, on which `encode` and `stringify` must agree. */
function sent(Things: any, value: unknown, options?: object): any {
  const data = Things.encode(value, options);
  expect(Things.stringify(value, options)).toBe(JSON.stringify(data));
  return data;
}

function loans(decorators: PropertyDecorator[], options?: KindOptions) {
  @Kind(options)
  abstract class Loan {
    cents!: number;
  }
  @Variant(Loan)
  class InReview extends Loan {
    note!: string;
    desk!: string;
  }
  for (const decorate of decorators) decorate(InReview.prototype, 'note');
  @Variant(Loan)
  class Approved extends Loan {}
  @Variant(Loan)
  class Published extends Loan {
    note!: string;
  }
  @Variant(Loan, { create: (fields) => Object.assign(new Paid(0), fields) })
  class Paid extends Loan {
    constructor(readonly fee: number) {
      super();
    }
  }
  @Variant(Loan, { fallback: true })
  class Other extends Loan {}
  const Loans: any = seal(Loan, {
    review: InReview,
    approved: Approved,
    published: Published,
    paid: Paid,
    other: Other,
  });
  const review = build(InReview, { cents: 9, note: HIDDEN, desk: 'north' });
  return { Loans, review, Approved, Published, Paid, Other };
}

describe('a key that another variant hides', () => {
  describe.each<[string, PropertyDecorator[]]>([
    ['@Exclude', [Exclude()]],
    ['toPlainOnly', [IsString(), Exclude({ toPlainOnly: true })]],
    ['a group', [Expose({ groups: ['staff'] })]],
    ['a mask', [Transform(mask, { toPlainOnly: true })]],
    ['a transform for both ways', [IsString(), Transform(mask)]],
    ['being declared a secret', [Holds(() => Secret) as PropertyDecorator]],
  ])('by %s', (_, decorators) => {
    const { Loans, review, Approved, Published, Paid, Other } = loans(decorators);

    it.each<[string, () => any]>([
      ['make with a spread', () => build(Approved, { ...review })],
      ['make with the instance', () => build(Approved, review)],
      ['Object.assign', () => Object.assign(new Approved(), review)],
      ['with', () => Loans.with(new Approved(), { ...review })],
      ['two hops and a create', () => build(Paid, { ...build(Approved, { ...review }), fee: 1 })],
      ['clone', () => Loans.clone(build(Approved, { ...review }))],
      ['patch', () => Loans.patch(build(Approved, { ...review }), {})],
      ['make of the fallback', () => build(Other, { ...review })],
    ])('stays in after %s, and is stored', (_, carry) => {
      expect(sent(Loans, carry())).toMatchObject({ cents: 9, desk: 'north' });
      expect(sent(Loans, carry())).not.toHaveProperty('note');
      expect([carry().note, Loans.toStored(carry()).note]).toEqual([HIDDEN, HIDDEN]);
      expect(sent(Loans, reloaded(Loans, carry()))).not.toHaveProperty('note');
    });

    it('goes out of a variant that declares it', () =>
      expect(sent(Loans, build(Published, { ...review })).note).toBe(HIDDEN));
  });

  it.each<KindOptions>([
    { layout: 'external' },
    { layout: { content: 'data' } },
    { naming: 'SCREAMING_SNAKE_CASE' },
    { unknownKeys: 'keep' },
    { toJSON: true },
  ])('stays in under %j', (options) => {
    const { Loans, review, Approved } = loans([Exclude()], options);
    const next = build(Approved, { ...review });
    const outputs = [sent(Loans, next), sent(Loans, reloaded(Loans, next)), options.toJSON && next];
    expect(JSON.stringify(outputs)).toContain('north');
    expect(JSON.stringify(outputs)).not.toContain(HIDDEN);
  });

  it('goes out under the group that shows it there', () => {
    const { Loans, review, Approved } = loans([Expose({ groups: ['staff'] })]);
    const under = (group: string) => sent(Loans, build(Approved, { ...review }), { groups: [group] }).note;
    expect([under('staff'), under('guest')]).toEqual([HIDDEN, undefined]);
  });

  it('goes out of a fallback that got it with an unknown tag', () => {
    const { Loans } = loans([Exclude()]);
    const input = { type: 'new', note: 'mine' };
    expect(sent(Loans, reloaded(Loans, Loans.decode(input)))).toEqual(input);
  });

  it('stays in across inner kinds, under a class that hides all, and for a subclass that does not declare it', () => {
    @Kind()
    abstract class Ticket {}
    @Variant(Ticket)
    @Kind()
    abstract class Open extends Ticket {}
    @Variant(Ticket)
    @Kind()
    abstract class Closed extends Ticket {}
    @Variant(Open)
    @Exclude()
    class Triaged extends Open {
      @Expose() title = 'shown';
      note = HIDDEN;
    }
    @Variant(Closed)
    class Done extends Closed {}
    class Archived extends Done {}
    class Explained extends Done {
      note!: string;
    }
    const Closeds = seal(Closed, { done: Done });
    const notes = [Done, Archived, Explained].map((target) =>
      sent(Closeds, Object.assign(new target(), new Triaged())),
    );
    const done = { type: 'done', title: 'shown' };
    expect(notes).toEqual([done, done, { ...done, note: HIDDEN }]);
  });

  it("keeps in what the class of that variant's field hides in a plain row", () => {
    class Account {
      name!: string;
      @Exclude() hash!: string;
    }
    @Kind()
    abstract class Visit {}
    @Variant(Visit)
    class Active extends Visit {
      @Type(() => Account) accounts!: Account[];
      @Allow() owner!: Account;
    }
    @Variant(Visit)
    class Ended extends Visit {}
    const Visits = seal(Visit, { active: Active, ended: Ended });
    const row = { name: 'Ada', hash: HIDDEN };
    const ended = build(Ended, { ...make(Active, { accounts: [row], owner: row }) });
    expect(sent(Visits, ended)).toEqual({ type: 'ended', accounts: [{ name: 'Ada' }], owner: { name: 'Ada' } });
  });
});

describe('where the compiler leaves no trace of fields', () => {
  const Column: PropertyDecorator = () => undefined;
  @Kind()
  abstract class Login {}
  @Variant(Login)
  class Pending extends Login {
    @Exclude() declare code: string;
    @Transform(mask) declare phone: string;
    @IsString() @Transform(({ value }) => value.trim()) declare name: string;
    @Holds(() => Secret) declare key: Secret;
  }
  @Variant(Login)
  class Active extends Login {}
  @Variant(Login)
  class Revealed extends Login {
    @Column declare code: string;
  }
  const Logins = seal(Login, { pending: Pending, active: Active, revealed: Revealed });
  const fields = { code: HIDDEN, phone: HIDDEN, name: 'Ada', key: 'public' };

  it('keeps in what another variant hides or masks, also after storage, but not what it only tidies', () => {
    const active = build(Active, fields);
    for (const value of [active, reloaded(Logins, active)])
      expect(sent(Logins, value)).toEqual({ type: 'active', name: 'Ada', key: 'public' });
  });

  it('takes any decorator for a declaration', () => expect(sent(Logins, build(Revealed, fields)).code).toBe(HIDDEN));

  it('reads no decorators for a make in a static initializer', () => {
    class Money {
      static readonly ZERO = build(Money, { phone: HIDDEN });
      static readonly ALSO = build(Money, Money.ZERO);
      @Exclude() declare phone: string;
    }
    expect(sent(Logins, build(Active, { price: Money.ALSO }))).toEqual({ type: 'active', price: {} });
  });
});

describe('a key that the class of the source hides', () => {
  class User {
    id = 1;
    city = 'Rome';
    @Exclude() passwordHash = HIDDEN;
    @Expose({ groups: ['staff'] }) salary = HIDDEN;
    @Expose({ since: 2 }) since = HIDDEN;
    @Transform(mask, { groups: ['guest'] }) iban = HIDDEN;
  }
  @Kind()
  abstract class Member {
    id!: number;
  }
  @Variant(Member, { transitions: () => ({ leave: Left }) })
  class Joined extends Member {
    leave(): Left {
      return Object.assign(new Left(), this);
    }
  }
  @Variant(Member)
  class Left extends Member {}
  @Variant(Member)
  class Paid extends Member {
    salary!: string;
    declare iban?: string;
  }
  const Members: any = seal(Member, { joined: Joined, left: Left, paid: Paid });

  it.each<[string, () => any]>([
    ['make with the instance', () => build(Joined, new User())],
    ['make with a spread', () => build(Joined, { ...new User(), id: 1 })],
    ['with', () => Members.with(new Joined(), new User())],
    ['with, given a spread', () => Members.with(new Joined(), { ...new User() })],
    ['a second make', () => build(Left, build(Joined, new User()))],
    ['a second spread', () => build(Left, { ...build(Joined, new User()) })],
    ['send', () => Members.send(build(Joined, new User()), 'leave')],
    ['clone', () => Members.clone(build(Joined, new User()))],
  ])('stays in after %s, and is stored', (_, carry) => {
    expect(sent(Members, carry())).toEqual({ type: Members.tagOf(carry()), id: 1, city: 'Rome' });
    expect(Members.toStored(carry())).toMatchObject({ ...new User() });
    expect(Members.stringify(reloaded(Members, carry()))).not.toContain(HIDDEN);
  });

  it('goes out of a class that declares it', () => expect(sent(Members, build(Paid, new User())).salary).toBe(HIDDEN));

  it('is not taken for one of an unrelated class that hides the same name', () => {
    class Voucher {
      serial = 1;
      @Exclude() remark = HIDDEN;
    }
    expect(sent(Members, build(Left, { id: 1, remark: 'mine', voucher: new Voucher() }))).toEqual({
      type: 'left',
      id: 1,
      remark: 'mine',
      voucher: { serial: 1 },
    });
  });

  it('stays in a variant of another kind, also where the source only carried it', () => {
    const { review, Approved } = loans([Exclude()]);
    for (const source of [review, build(Approved, { ...review })])
      expect(sent(Members, build(Left, source))).toEqual({ type: 'left', cents: 9, desk: 'north' });
  });

  it('stays in after send from a subclass that hides it', () => {
    class Flagged extends Joined {
      @Exclude() flag = HIDDEN;
    }
    expect(sent(Members, Members.send(new Flagged(), 'leave'))).toEqual({ type: 'left' });
  });
});

describe('hideUndeclaredKeys', () => {
  class Settings {
    @Allow() host!: string;
  }
  class Proxied extends Settings {
    port = 1;
  }
  class Row {
    host = 'a';
    @Allow() extra = HIDDEN;
  }
  class Printed {
    host = 'a';
    toJSON() {
      return { ...this, toJSON: undefined, label: 'added' };
    }
  }
  function gateways(options?: KindOptions, taggedBy?: { via: string }) {
    @Kind({ hideUndeclaredKeys: true, ...options })
    abstract class Gateway {}
    @Variant(Gateway, { config: Settings, taggedBy })
    class Hosted extends Gateway {
      config!: Settings;
      notes?: object;
    }
    @Variant(Gateway, { fallback: true })
    class Other extends Gateway {}
    return { Gateways: seal(Gateway, { hosted: Hosted, other: Other }) as any, Hosted };
  }
  const { Gateways, Hosted } = gateways({ unknownKeys: 'keep' });
  const extra = { extra: HIDDEN };
  const fields = { config: { host: 'a', ...extra }, ...extra };

  it.each<[string, () => any]>([
    ['make', () => build(Hosted, fields)],
    ['with', () => Gateways.with(new Hosted(), fields)],
    [
      'Object.assign',
      () => Object.assign(new Hosted(), fields, { config: Object.assign(new Settings(), fields.config) }),
    ],
    ['an instance of another class', () => build(Hosted, { ...extra, config: new Row() })],
    ['decode', () => Gateways.decode({ type: 'hosted', ...fields })],
    ['patch', () => Gateways.patch(build(Hosted, { config: make(Settings, { host: 'a' }) }), fields)],
    ['a row', () => Gateways.fromStored({ type: 'hosted', ...fields })],
  ])('keeps in an undeclared key from %s, at any depth', (_, carry) => {
    expect(sent(Gateways, carry())).toEqual({ type: 'hosted', config: { host: 'a' } });
    expect([carry().extra, carry().config.extra]).toEqual([HIDDEN, HIDDEN]);
  });

  it("shows plain data, a subclass's fields, and what a toJSON adds", () => {
    const notes = { any: 1, printed: Object.assign(new Printed(), extra) };
    expect(sent(Gateways, build(Hosted, { config: make(Proxied, { host: 'a', port: 2 }), notes }))).toEqual({
      type: 'hosted',
      config: { host: 'a', port: 2 },
      notes: { any: 1, printed: { host: 'a', label: 'added' } },
    });
  });

  it.each<[KindOptions, any, object]>([
    [{}, undefined, { type: 'new', ...extra }],
    [{}, { via: 'host' }, { via: 'new', ...extra }],
    [{ layout: { content: 'c' } }, undefined, { type: 'new', c: extra, ...extra }],
  ])('lets a fallback give back the input that it came with (%j, %j)', (options, taggedBy, input) => {
    const { Gateways } = gateways(options, taggedBy);
    expect(sent(Gateways, Gateways.decode(input))).toEqual(input);
  });
});

describe('a name that an unrelated class decorates', () => {
  class Member {
    memberId = 1;
    @Exclude() pin = HIDDEN;
  }
  class Search {
    @Transform(({ value }) => value.trim()) @IsString() phrase!: string;
  }
  @Kind()
  abstract class Badge {}
  @Variant(Badge)
  class Ordered extends Badge {
    memberId!: number;
  }
  @Variant(Badge)
  class Shipped extends Badge {}
  @Kind()
  abstract class Signal {}
  @Variant(Signal)
  class Raised extends Signal {
    level = 1;
    declare pin?: string;
    declare phrase?: string;
  }
  const Badges = seal(Badge, { ordered: Ordered, shipped: Shipped });
  const Signals = seal(Signal, { raised: Raised });

  it('goes out of another kind, whatever was made before', () => {
    expect(sent(Badges, build(Ordered, new Member()))).toEqual({ type: 'ordered', memberId: 1 });
    expect(sent(Signals, make(Raised, { level: 2, pin: 'A4' }))).toEqual({ type: 'raised', level: 2, pin: 'A4' });
  });

  it('stays in through a second spread, of some fields within the kind and of all beyond it', () => {
    const ordered = build(Ordered, new Member());
    expect(sent(Badges, build(Shipped, { pin: ordered.pin }))).toEqual({ type: 'shipped' });
    expect(sent(Signals, build(Raised, { ...ordered }))).toEqual({ type: 'raised', level: 1, memberId: 1 });
  });

  it('goes out of a literal that has the keys of a class which only tidies its input', () => {
    expect(Object.keys(new Search())).toEqual(['phrase']);
    expect(sent(Signals, make(Raised, { level: 2, phrase: 'a' }))).toEqual({ type: 'raised', level: 2, phrase: 'a' });
  });
});
