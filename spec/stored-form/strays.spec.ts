import { Type } from 'class-transformer';
import { Allow, IsInt, ValidateNested } from 'class-validator';
import { Kind, type KindOptions, make, OneOf, seal, Variant } from 'sealed-kinds';
import { kindOf } from '../json/support';
import { reloaded } from '../support/holding';

class Limits {
  daily?: number;
}
class Settings {
  host!: string;
  @ValidateNested() @Type(() => Limits) limits?: Limits;
}

function providers(options?: KindOptions) {
  @Kind(options)
  abstract class Provider {}
  @Variant(Provider, { config: Settings })
  class Card extends Provider {
    config!: Settings;
    name?: string;
    @OneOf(() => Provider, { as: 'array', optional: true }) backups?: Provider[];
    get label() {
      return 'card';
    }
  }
  @Variant(Provider, { create: (fields) => Object.assign(new Bank(''), fields) })
  class Bank extends Provider {
    constructor(readonly iban: string) {
      super();
    }
  }
  @Variant(Provider)
  class Cash extends Provider {}
  @Variant(Provider, { fallback: true })
  class Other extends Provider {}
  return seal(Provider, { card: Card, bank: Bank, cash: Cash, other: Other }) as any;
}

const rowWith = (stray: object) => ({
  type: 'card',
  name: 'Visa',
  config: { host: 'a', limits: { daily: 1, ...stray }, ...stray },
  backups: [
    { type: 'bank', iban: 'DE', ...stray },
    { type: 'cash', ...stray },
  ],
  ...stray,
});

describe('a stored key that no field declares', () => {
  const Providers = providers();
  const row = rowWith({ oldKey: 'hunter2' });
  const value = Providers.fromStored(row);

  it.each<[string, () => unknown]>([
    ['loading', () => value],
    ['clone', () => Providers.clone(value)],
    ['with', () => Providers.with(value, { name: 'Visa', oldKey: 'hunter2' })],
    [
      'with, given a spread of a field',
      () => Providers.with(value, { config: { ...value.config, limits: { ...value.config.limits } } }),
    ],
    ['make, given a spread', () => make(value.constructor as any, { ...value })],
    ['another round through storage', () => reloaded(Providers, Providers.clone(value))],
  ])('can be read and is written back, but is not encoded, after %s', (_, copy: any) => {
    expect([copy().oldKey, copy().config.limits.oldKey]).toEqual(['hunter2', 'hunter2']);
    expect(JSON.stringify(Providers.toStored(copy())).match(/hunter2/g)).toHaveLength(5);
    if (copy().config instanceof Settings) expect(Providers.toStored(copy())).toEqual(row);
    expect(Providers.encode(copy())).toEqual(rowWith({}));
  });

  it('is not encoded in a plain object that stands in for an instance', () => {
    const lookAlike = { type: 'card', config: { $object: row.config } };
    const copy = Providers.clone(Providers.fromStored(lookAlike));
    expect(Providers.toStored(copy)).toEqual(lookAlike);
    expect(Providers.encode(copy)).toEqual({ type: 'card', config: rowWith({}).config });
  });

  it('is written back whole, whatever a newer class declares it to hold, and under the name of a getter', () => {
    const newer = rowWith({
      file: { $subtype: 'photo', plain: { $object: {} } },
      other: { type: 'x', $version: 3, sibling: { $variant: { type: 'y', $rawTag: 'z' } } },
    });
    const named = { ...newer, label: 'Home' };
    expect(Providers.toStored(Providers.clone(Providers.fromStored(named)))).toEqual(named);
  });

  it('is encoded in a kind under keep, and in a fallback value that came from a client', () => {
    const Keeping = providers({ unknownKeys: 'keep' });
    expect(Keeping.encode(Keeping.fromStored(row))).toEqual(row);
    const input = { type: 'crypto', wallet: 'w' };
    expect(Providers.encode(reloaded(Providers, Providers.decode(input)))).toEqual(input);
  });
});

describe('a stray key that an event copies into the next state', () => {
  @Kind()
  abstract class Job {}
  @Variant(Job, { transitions: () => ({ start: Running, startLater: Running }) })
  class Queued extends Job {
    @Type(() => Limits) all!: Limits[];
    start(): Running {
      const [last] = this.all.slice(-1);
      return Object.assign(new Running(), this, { all: [{ ...last }], last: { ...last }, notes: { oldKey: 'mine' } });
    }
    async startLater(): Promise<Running> {
      return this.start();
    }
  }
  @Variant(Job)
  class Running extends Job {
    @Type(() => Limits) all!: Limits[];
    @Type(() => Limits) last!: Limits;
    notes!: object;
    revived?: string;
  }
  const Jobs = seal(Job, { queued: Queued, running: Running });

  it.each(['start', 'startLater'] as const)('stays hidden after %s, unless that state declares it', async (event) => {
    const all = [{ daily: 1 }, { daily: 2, oldKey: 'hunter2' }];
    const next = await Jobs.send(Jobs.fromStored({ type: 'queued', all, token: 'hunter2', revived: 'yes' }), event);
    const last = { daily: 2 };
    expect(Jobs.encode(next)).toEqual({
      type: 'running',
      all: [last],
      last,
      notes: { oldKey: 'mine' },
      revived: 'yes',
    });
    expect(Jobs.toStored(next).token).toBe('hunter2');
  });
});

describe('a class whose fields are assigned, not defined', () => {
  function legacy(options?: KindOptions) {
    @Kind(options)
    abstract class Provider {}
    @Variant(Provider)
    class Card extends Provider {
      declare name: string;
      @Allow() declare host: string;
      declare retries: number;
      constructor() {
        super();
        this.retries = 3;
      }
    }
    const Providers = seal(Provider, { card: Card });
    return Providers.encode(Providers.fromStored({ type: 'card', retries: 1, host: 'a', name: 'Visa' }));
  }

  it('has all its stored keys encoded, since any may be a field', () =>
    expect(legacy()).toEqual({ type: 'card', retries: 1, host: 'a', name: 'Visa' }));

  it('has only those with a decorator or a default encoded under hideUndeclaredKeys', () =>
    expect(legacy({ hideUndeclaredKeys: true })).toEqual({ type: 'card', retries: 1, host: 'a' }));
});

it('tells the keys of a record under @ValidateNested({ each: true }) from stray ones', () => {
  class Rate {
    @IsInt() cents!: number;
  }
  class Rates {
    @ValidateNested({ each: true }) @Type(() => Rate) rates!: Record<string, Rate>;
  }
  const { Things } = kindOf(Rates);
  const encoded = (rates: unknown) => {
    const value = Things.fromStored({ type: 'it', rates });
    expect(Things.toStored(value).rates).toEqual(rates);
    return Things.encode(value).rates;
  };
  expect(encoded({ $object: { eu: { cents: 1, old: 'x' } } })).toEqual({ eu: { cents: 1 } });
  expect(encoded({ $object: { cents: 1, old: { key: 'x' } } })).toEqual({ cents: 1 });
  expect(encoded([{ $object: { old: { key: 'x' } } }])).toEqual([{}]);
});

describe('a name that is stray in a row', () => {
  @Kind()
  abstract class Shipment {}
  @Variant(Shipment)
  class Parcel extends Shipment {
    grams = 0;
    declare note?: unknown;
  }
  @Kind()
  abstract class Ticket {}
  @Variant(Ticket)
  class Open extends Ticket {
    title = '';
  }
  const Shipments = seal(Shipment, { parcel: Parcel });
  const Tickets = seal(Ticket, { open: Open });
  const sent = (fields: object) => Shipments.encode(make(Parcel, fields as Parcel));

  it.each([
    ['fragile', 'left over'],
    [7, 8],
    [{ a: 1 }, { a: 2 }],
  ])("does not hide a literal's own %j, in its kind or another", (note, leftOver) => {
    Tickets.fromStored({ type: 'open', title: 'a', note: leftOver });
    Shipments.fromStored({ type: 'parcel', grams: 5, note: leftOver });
    expect(sent({ grams: 5, note })).toEqual({ type: 'parcel', grams: 5, note });
  });

  it.each([true, false, null, 0, ''])("does not hide another kind's %j, though the two agree", (flag) => {
    Tickets.fromStored({ type: 'open', title: 'a', flag });
    expect(sent({ grams: 5, flag })).toEqual({ type: 'parcel', grams: 5, flag });
  });

  it.each(['hunter2', 1234, { key: 'hunter2' }, true])('keeps %j in after a spread, into any kind', (token) => {
    const ticket = Tickets.fromStored({ type: 'open', title: 'a', token });
    const parcel = Shipments.fromStored({ type: 'parcel', grams: 5, token });
    const { title, ...rest } = ticket;
    expect(sent({ ...ticket, grams: 5 })).toEqual({ type: 'parcel', grams: 5, title });
    const deepCopies = [structuredClone(parcel), JSON.parse(JSON.stringify(parcel))];
    for (const fields of [{ ...parcel }, { ...rest, grams: 5 }, ...deepCopies])
      expect(sent(fields)).toEqual({ type: 'parcel', grams: 5 });
  });

  it('keeps any value in under a name that has had too many to remember, and no other name', () => {
    for (let id = 0; id <= 100_000; id++) Tickets.fromStored({ type: 'open', legacyId: id });
    expect(sent({ grams: 5, legacyId: 'new', remark: 'mine' })).toEqual({ type: 'parcel', grams: 5, remark: 'mine' });
    Tickets.fromStored({ type: 'open', remark: 'left over' });
    expect(sent({ grams: 5, remark: 'mine' })).toHaveProperty('remark');
  });
});
