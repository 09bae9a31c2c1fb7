import { Exclude, Expose, instanceToInstance, plainToInstance, Transform, Type } from 'class-transformer';
import { Allow, IsInt, IsOptional, IsString, ValidateBy, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, type KindOptions, make, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { z } from 'zod';
import { patchFaults } from './support';

let serial = 0;

class Limits {
  @IsInt() max = 10;
  @IsOptional() @IsString() note?: string;
  used = 0;
  @Exclude() id = ++serial;
  @Expose({ groups: ['admin'] }) @IsInt({ always: true }) cap = 100;
  @Exclude({ toClassOnly: true }) @Holds(() => Secret) key = new Secret('none');
}
const limits = (): Limits => make(Limits, { max: 5, note: 'a', used: 3, id: -1, cap: 7, key: new Secret('k') });
const closedIn = ({ used, id, cap, key }: Limits): unknown[] => [used, id, cap, key.reveal()];
const CLOSED = [3, -1, 7, 'k'];

describe('null for a class with a default', () => {
  const SHARED = Object.freeze(new Limits());
  class Plan {
    @Holds(() => Limits) limits = new Limits();
  }
  class Account {
    @Holds(() => Limits) held = new Limits();
    @ValidateNested() @Type(() => Limits) nested = new Limits();
    @Transform(({ value }) => value) @Holds(() => Limits) transformed = new Limits();
    @Holds(() => Limits) shared: Limits = SHARED;
    @Allow() loose = new Limits();
    @Holds(() => Plan) plan = new Plan();
    @Holds(() => Limits, { as: 'record' }) named: Record<string, Limits> = { a: new Limits() };
    @Holds(() => Limits, { optional: true }) extra?: Limits;
  }
  const Accounts = codec(Account);

  it.each(['held', 'nested', 'transformed', 'shared', 'loose'] as const)('resets only the open fields: %s', (key) => {
    const value = make(Account, { [key]: limits() });
    const next = Accounts.patch(value, { [key]: null })[key];
    expect([next.max, next.note, closedIn(next)]).toEqual([10, undefined, CLOSED]);
    expect([value[key].max, SHARED.used]).toEqual([5, 0]);
  });

  it('does so at depth, and in the entries that a default has too', () => {
    const value = make(Account, { plan: make(Plan, { limits: limits() }), named: { a: limits(), b: limits() } });
    const { plan, named } = Accounts.patch(value, { plan: null, named: null });
    expect([plan.limits, ...Object.values(named)].map((it) => [it.max, closedIn(it)])).toEqual([
      [10, CLOSED],
      [10, CLOSED],
    ]);
  });

  it('resets the fields of the groups that it is given', () => {
    const { held } = Accounts.patch(make(Account, { held: limits() }), { held: null }, { groups: ['admin'] });
    expect([held.cap, held.max]).toEqual([100, 5]);
  });

  it('still removes an optional one', () => {
    expect(Accounts.patch(make(Account, { extra: limits() }), { extra: null }).extra).toBeUndefined();
  });

  it('resets an accessor, and a value that a transform builds', () => {
    class Colour {
      hex = 'fff';
    }
    class Volume {
      private level = 1;
      owner = '';
      @IsInt() get percent(): number {
        return this.level * 100;
      }
      set percent(percent: number) {
        this.level = percent / 100;
      }
    }
    class Theme {
      @Transform(({ value }) => make(Colour, { hex: value }), { toClassOnly: true }) @Allow() colour = new Colour();
      @Holds(() => Volume) volume = new Volume();
    }
    const value = codec(Theme).decode({ colour: '000', volume: { percent: 50 } });
    value.volume.owner = 'ada';
    const { colour, volume } = codec(Theme).patch(value, { colour: null, volume: null });
    expect([colour.hex, volume.percent, volume.owner]).toEqual(['fff', 100, 'ada']);
  });
});

describe('a transform on a class', () => {
  it.each<[string, (value: any) => unknown, unknown]>([
    ['plainToInstance', (value) => plainToInstance(Quota, value), { max: 6 }],
    ['instanceToInstance', (value) => instanceToInstance(value), { max: 6 }],
    ['a spread', (value) => ({ ...value }), { max: 6 }],
    ['JSON text', (value) => JSON.parse(value), '{"max":6}'],
  ])('erases no closed field: %s', (_, convert, change) => {
    class Account {
      @Transform(({ value }) => convert(value), { toClassOnly: true })
      @ValidateNested()
      @Type(() => Quota)
      quota!: Quota;
    }
    const quota = make(Quota, { used: 3, id: -1, salt: 's' });
    const next = codec(Account).patch(make(Account, { quota }), { quota: change });
    expect(next.quota).toStrictEqual(make(Quota, { ...quota, max: 6 }));
  });
  class Quota {
    @IsInt() max = 10;
    used = 0;
    @Exclude() id = ++serial;
    @Exclude() salt?: string;
  }

  it('does not let an inner transform hand the patch to a closed field', () => {
    class Team {
      @Transform(({ obj }) => obj.quotas.map((it: object) => Object.assign(new Quota(), it)), { toClassOnly: true })
      @ValidateNested({ each: true })
      @Type(() => Quota)
      quotas: Quota[] = [];
    }
    class Company {
      @Transform(({ value }) => value) @Holds(() => Team, { optional: true }) team?: Team;
    }
    const patch = { team: { quotas: [{ used: 9 }] } };
    for (const team of [new Team(), undefined])
      expect(patchFaults(codec(Company), make(Company, { team }), patch)).toEqual([
        'team.quotas.0.used:undecoratedField',
      ]);
  });

  it('strips nothing from the parts that a patch does not name', () => {
    class Team {
      @Expose() @Transform(({ value }) => value) @Holds(() => Quota) quota = new Quota();
    }
    class Company {
      @Holds(() => Team) team = new Team();
    }
    const company = new Company();
    const quota = Object.assign(company.team.quota, { used: 3, oldKey: 1 });
    expect(codec(Company).patch(company, {}).team.quota).toBe(quota);
    expect(quota).toMatchObject({ used: 3, oldKey: 1 });
  });

  it('may set one itself', () => {
    class Password {
      @Exclude() hash = '';
    }
    class Account {
      @Transform(({ value }) => make(Quota, { ...value, used: 0 }), { toClassOnly: true })
      @Holds(() => Quota)
      quota!: Quota;
      @Transform(({ value }) => make(Password, { hash: `#${value}` }), { toClassOnly: true })
      @Allow()
      password!: Password;
    }
    const value = make(Account, { quota: make(Quota, { used: 3 }), password: make(Password, { hash: '#a' }) });
    const { quota, password } = codec(Account).patch(value, { quota: { max: 6 }, password: 'b' });
    expect([quota.used, password.hash]).toEqual([0, '#b']);
  });
});

function definePayouts(options: KindOptions) {
  @Kind(options)
  abstract class Payout {
    id = ++serial;
    declare untraced: string;
    isFrozen = false;
    readonly label: string = 'payout';
    @Exclude({ toClassOnly: true }) @IsOptional() @IsString() ownerId?: string;
    @Exclude() token = new Secret(String(++serial));
    @Exclude({ toClassOnly: true })
    @Holds(() => z.number().transform((n) => n * 100), { optional: true })
    cents?: number;
    @Expose({ groups: ['admin'] }) @IsOptional() @IsInt() rank = 0;
    @Expose({ groups: ['admin'] }) @Transform(({ value }) => value) @IsOptional() @Holds(() => Limits) quota?: Limits;
    @Holds(() => Limits, { optional: true }) limits = new Limits();
    @IsOptional() @IsString() memo?: string;
  }
  @Variant(Payout)
  class Bank extends Payout {
    override readonly label = 'bank';
    @IsString() iban!: string;
    isVerified = false;
  }
  @Variant(Payout)
  class Cheque extends Payout {
    override readonly label = 'cheque';
    @IsString() payee!: string;
    isVerified = false;
  }
  @Variant(Payout, { create: (fields) => Object.freeze(Object.assign(new Wallet(fields.handle), fields)) })
  class Wallet extends Payout {
    override readonly label: string;
    @IsString() readonly handle: string;
    constructor(handle: string) {
      super();
      this.handle = handle;
      this.label = `@${handle}`;
    }
  }
  @Variant(Payout, { create: ({ coin }) => new Crypto(coin) })
  class Crypto extends Payout {
    @IsString() readonly coin: string;
    constructor(coin: string) {
      super();
      this.coin = coin;
    }
  }
  const Payouts = seal(Payout, { bank: Bank, cheque: Cheque, wallet: Wallet, crypto: Crypto });
  const owned = { id: -1, untraced: 'u', isFrozen: true, ownerId: 'ada', cents: 500, rank: 4, quota: limits() };
  const bank = Object.assign(new Bank(), owned, { token: new Secret('t'), limits: limits(), memo: 'm' });
  return { Payout, Payouts, Cheque, owned, bank: Object.assign(bank, { iban: 'DE1', isVerified: true }) };
}

describe.each<[KindOptions, (tag: string, fields: object) => object]>([
  [{}, (type, fields) => ({ type, ...fields })],
  [{ layout: { content: 'data' }, unknownKeys: 'reject' }, (type, data) => ({ type, data })],
  [{ layout: 'external', naming: 'snake_case' }, (type, fields) => ({ [type]: fields })],
  [{ layout: 'untagged', unknownKeys: 'reject' }, (_, fields) => fields],
])('another tag, in a kind with %j', (options, wire) => {
  const { Payout, Payouts, Cheque, owned, bank } = definePayouts(options);
  const [cheque, wallet, crypto] = [
    wire('cheque', { payee: 'bo' }),
    wire('wallet', { handle: 'bo' }),
    wire('crypto', { coin: 'x' }),
  ];
  const expectKept = (next: any): void => {
    expect(next).toMatchObject(owned);
    expect([next.token.reveal(), closedIn(next.limits), closedIn(next.quota)]).toEqual(['t', CLOSED, CLOSED]);
  };

  it('keeps the closed fields that both variants inherit, and no others', () => {
    const next: any = Payouts.patch(bank, cheque);
    expectKept(next);
    expect(next).toBeInstanceOf(Cheque);
    expect(next).toMatchObject({ label: 'cheque', isVerified: false, memo: undefined, limits: { max: 10 } });
    expect('iban' in next).toBe(false);
  });

  it('keeps them into and out of a variant with `create`, and renews what that derives', () => {
    const frozen = Payouts.patch(bank, wallet);
    const made = Payouts.patch(frozen, crypto);
    const all = [frozen, made, Payouts.patch(made, cheque)];
    all.forEach(expectKept);
    expect(all.map(({ label }) => label)).toEqual(['@bo', 'payout', 'cheque']);
  });

  it('keeps them in a field, in a record, and where null brings back a default of another variant', () => {
    class Seller {
      @OneOf(() => Payouts) payout: InstanceType<typeof Payout> = make(Cheque, { payee: 'x' });
      @OneOf(() => Payouts, { as: 'record' }) named!: Record<string, InstanceType<typeof Payout>>;
    }
    const seller = make(Seller, { payout: bank, named: { a: bank } });
    const next = codec(Seller).patch(seller, { payout: cheque, named: { a: wallet } });
    const reset = codec(Seller).patch(seller, { payout: null });
    [next.payout, next.named.a, reset.payout].forEach(expectKept);
    expect(reset.payout).toMatchObject({ payee: 'x', label: 'cheque', isVerified: false });
  });

  it('keeps the closed fields of an inherited class that it sends anew', () => {
    const next = Payouts.patch(bank, wire('cheque', { payee: 'bo', limits: { max: 1 } }));
    expect([next.limits.max, closedIn(next.limits)]).toEqual([1, CLOSED]);
  });
});

describe('another tag', () => {
  const { Payouts, bank } = definePayouts({});

  it.each([
    { type: 'cheque', payee: 'bo' },
    { type: 'crypto', coin: 'x' },
  ])('may repeat a closed field, but not change it: %j', (patch) => {
    expect(patchFaults(Payouts, bank, { ...patch, isFrozen: true, id: -1 })).toEqual([]);
    expect(patchFaults(Payouts, bank, { ...patch, isFrozen: false })).toEqual(['isFrozen:undecoratedField']);
    expect(Payouts.patch(bank, { ...patch, untraced: 'x', rank: 9 })).toMatchObject({ untraced: 'u', rank: 4 });
  });

  it('keeps a field whose validators are in other groups', () => {
    const options = { groups: ['admin'] };
    const next = Payouts.patch(bank, { type: 'cheque', memo: 'mine' }, options);
    expect([next.memo, next.rank]).toEqual(['m', 4]);
  });

  it('keeps a field that only the constructors show', () => {
    @Kind()
    abstract class Seat {
      declare owner: string;
    }
    @Variant(Seat)
    class Free extends Seat {}
    @Variant(Seat, { create: ({ owner }) => new Taken(owner) })
    class Taken extends Seat {
      constructor(owner: string) {
        super();
        this.owner = owner;
      }
    }
    const Seats = seal(Seat, { free: Free, taken: Taken });
    const free = Seats.patch(new Taken('ada'), { type: 'free' });
    expect([free.owner, Seats.patch(free, { type: 'taken' }).owner]).toEqual(['ada', 'ada']);
  });

  it('keeps them under a nested tag', () => {
    @Kind()
    abstract class Reply {
      owner = '';
    }
    @Variant(Reply, { taggedBy: { meta: { ok: true } } })
    class Done extends Reply {}
    @Variant(Reply, { taggedBy: { meta: { ok: false } } })
    class Failed extends Reply {}
    const Replies = seal(Reply, { done: Done, failed: Failed });
    const next = Replies.patch(make(Done, { owner: 'ada' }), { meta: { ok: false } }, { unknownKeys: 'reject' });
    expect(next).toStrictEqual(make(Failed, { owner: 'ada' }));
  });

  it('awaits a schema of the new variant', async () => {
    @Kind({ layout: 'untagged' })
    abstract class Price {
      owner = '';
    }
    @Variant(Price)
    class Open extends Price {
      @IsString() note!: string;
    }
    @Variant(Price)
    class Fixed extends Price {
      @Holds(() => z.number().transform(async (n) => n * 100)) cents!: number;
    }
    const Prices = seal(Price, { open: Open, fixed: Fixed });
    const next = await Prices.patchAsync(make(Open, { owner: 'ada', note: 'a' }), { note: null, cents: 2 });
    expect(next).toStrictEqual(make(Fixed, { owner: 'ada', cents: 200 }));
  });

  it('shows the validators what is kept', () => {
    @Kind()
    abstract class Card {
      @Exclude({ toClassOnly: true }) @IsInt() credit!: number;
    }
    @Variant(Card)
    class Debit extends Card {}
    @Variant(Card)
    class Loan extends Card {
      @ValidateBy({ name: 'covered', validator: { validate: (sum, args) => sum <= (args!.object as Card).credit } })
      sum!: number;
    }
    const Cards = seal(Card, { debit: Debit, loan: Loan });
    const faultsOf = (sum: number) => patchFaults(Cards, make(Debit, { credit: 5 }), { type: 'loan', sum });
    expect([5, 6].map(faultsOf)).toEqual([[], ['sum:covered']]);
  });

  describe('with inner kinds, a bare variant and a fallback', () => {
    @Kind({ layout: { content: 'c' } })
    abstract class Method {
      owner?: string;
    }
    @Kind()
    @Variant(Method)
    abstract class Card extends Method {
      issuer = 'none';
    }
    @Variant(Card)
    class Visa extends Card {}
    @Variant(Card)
    class Amex extends Card {}
    @Variant(Method, { bare: true })
    class Voucher extends Method {
      @IsString() value!: string;
    }
    @Variant(Method, { fallback: true })
    class Unknown extends Method {}
    const Methods = seal(Method, { visa: Visa, amex: Amex, voucher: Voucher, unknown: Unknown });
    const visa = make(Visa, { owner: 'ada', issuer: 'bank' });

    it.each<[object, object]>([
      [{ type: 'amex' }, { type: 'amex', c: { owner: 'ada', issuer: 'bank' } }],
      [
        { type: 'voucher', c: 'x' },
        { type: 'voucher', c: 'x' },
      ],
      [
        { type: 'new', c: { a: 1 } },
        { type: 'new', c: { owner: 'ada', a: 1 } },
      ],
      [
        { type: 'new', c: 5 },
        { type: 'new', c: 5 },
      ],
    ])('keeps what the nearest common class has, there and back: %j', (patch, json) => {
      const next = Methods.patch(visa, patch);
      expect([next.owner, Methods.encode(next)]).toEqual(['ada', json]);
      expect(Methods.patch(next, { type: 'visa' })).toEqual(next instanceof Card ? visa : make(Visa, { owner: 'ada' }));
    });

    it('lets no fallback open a field', () => {
      expect(patchFaults(Methods, visa, { type: 'new', c: { owner: 'bo' } })).toEqual(['c.owner:undecoratedField']);
      expect(Methods.patch(new Visa(), { type: 'new', c: { owner: 'bo' } }).owner).toBeUndefined();
      const untraced = Object.assign(new Visa(), { tenant: 't' });
      expect(patchFaults(Methods, untraced, { type: 'new', c: {} })).toEqual(['c:undecoratedField']);
    });

    it('keeps a stored key that no class declares out of the output', () => {
      const stored = Methods.fromStored({ ...(Methods.toStored(visa) as object), oldKey: 'sk_0' });
      expect(Methods.stringify(Methods.patch(stored, { type: 'amex' }))).not.toContain('sk_0');
    });
  });

  it("keeps them between the subtypes of class-transformer's discriminator", () => {
    class Photo {
      owner = '';
    }
    class Portrait extends Photo {}
    class Landscape extends Photo {
      @IsInt() width!: number;
    }
    const subTypes = [
      { name: 'portrait', value: Portrait },
      { name: 'landscape', value: Landscape },
    ];
    class Album {
      @ValidateNested() @Type(() => Photo, { discriminator: { property: 'is', subTypes } }) cover!: Photo;
    }
    const album = make(Album, { cover: make(Portrait, { owner: 'ada' }) });
    const { cover } = codec(Album).patch(album, { cover: { is: 'landscape', width: 1 } });
    expect(cover).toStrictEqual(make(Landscape, { owner: 'ada', width: 1 }));
  });
});
