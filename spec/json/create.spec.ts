import { IsInt, IsOptional, IsString } from 'class-validator';
import { Kind, make, seal, Variant } from 'sealed-kinds';
import { faults } from './support';

class Mail {
  declare readonly type: string;
  @IsString() address: string;
  @IsOptional() @IsInt() retries = 3;
  isTrusted = false;
  constructor(address: string) {
    this.address = address.toLowerCase();
  }
}

const mailOf = (fields: any) => fields.address;

// Each is given the class to build. Some read `retries` only for one address, and then leave it at its default.
const creates: [string, (Built: any) => (fields: any) => object][] = [
  [
    'by name',
    (Built) =>
      ({ address }) =>
        new Built(address),
  ],
  ['by name', (Built) => (fields) => new Built(fields.address === 'X' ? fields.retries && 'X' : fields.address)],
  ['in another way', (Built) => (fields) => new Built(fields.address ?? { ...fields }.address)],
  ['in another way', (Built) => (fields) => new Built(Object.assign(fields, {}).address)],
  ['in another way', (Built) => (fields) => new Built(mailOf(fields))],
  ['in another way', (Built) => (fields) => new Built(fields['addr' + 'ess'])],
  ['in another way', (Built) => (fields) => new Built((fields.address ||= 'a'))],
  ['in another way', (Built) => (fields) => new Built(Object.hasOwn(fields, 'address') && fields.address)],
];

describe.each(creates)('a create that reads its fields %s (%#)', (_, creating) => {
  @Kind()
  abstract class Contact extends Mail {}
  class Built extends Contact {}
  const create = creating(Built);
  Variant(Contact, { create: create as never })(Built);
  const Contacts = seal(Contact, { mail: Built });
  const decode = (fields: object) => ({ ...Contacts.decode({ type: 'mail', ...fields }) });

  it('has the last word on what it reads, and is given the rest afterwards', () => {
    expect(decode({ address: 'A', retries: 1, x: 1 })).toEqual({ address: 'a', retries: 1, isTrusted: false });
    expect(decode({ address: 'A' }).retries).toBe(3);
    expect(decode({ address: 'X', retries: 1 }).retries).toBe(String(create).includes('retries') ? 3 : 1);
  });

  it('opens no undecorated field, and follows unknownKeys', () => {
    const check = (fields: object, options?: object) =>
      faults(Contacts.safeDecode({ type: 'mail', address: 'a', ...fields }, options));
    expect(check({ isTrusted: true })).toEqual(['isTrusted:undecoratedField']);
    expect(check({ x: 1 }, { unknownKeys: 'reject' })).toEqual(['x:whitelistValidation']);
  });
});

it('follows the fields into the constructor to which a create passes them', () => {
  @Kind()
  abstract class Sum {}
  const creating = { named: (fields: any) => new Named(fields), assigned: (fields: any) => new Assigned(fields) };
  @Variant(Sum, { create: creating.named })
  class Named extends Sum {
    @IsInt() cents: number;
    @IsInt() tip!: number;
    constructor({ cents }: { cents: number }) {
      super();
      this.cents = Math.abs(cents);
    }
  }
  @Variant(Sum, { create: creating.assigned })
  class Assigned extends Sum {
    @IsInt() cents!: number;
    @IsInt() tip!: number;
    constructor(fields: object) {
      super();
      Object.assign(this, fields);
      this.cents = Math.abs(this.cents);
    }
  }
  const Sums = seal(Sum, { named: Named, assigned: Assigned });
  for (const type of Sums.tags) expect(Sums.decode({ type, cents: -5, tip: 1 })).toMatchObject({ cents: 5, tip: 1 });
});

describe('a create that takes all its fields at once', () => {
  const withRest = (Built: any, { cents, ...rest }: any) => Object.assign(new Built(), rest, { cents });
  const copying: [string, (Built: any) => (fields: any) => any][] = [
    ['all', (Built) => (fields) => Object.assign(new Built(), fields, { cents: fields.cents * 100 })],
    ['all', (Built) => (fields) => withRest(Built, { label: 'none', ...fields, cents: fields.cents * 100 })],
    [
      'all',
      (Built) =>
        ({ cents, ...rest }) =>
          withRest(Built, { ...rest, cents: cents * 100 }),
    ],
    ['all', (Built) => (fields) => Object.freeze(make<any>(Built, { ...fields, cents: fields.cents * 100 }))],
    ['make', (Built) => (fields) => Object.assign(make<any>(Built, fields), { cents: fields.cents * 100 })],
  ];

  function sealWith(creating: (Built: any) => (fields: any) => any) {
    @Kind()
    abstract class Price {}
    class Fixed extends Price {
      @IsInt() cents!: number;
      @IsOptional() @IsInt() tip?: number = 7;
    }
    const create = creating(Fixed);
    Variant(Price, { create: create as never })(Fixed);
    return { Fixed, Prices: seal(Price, { fixed: Fixed }) };
  }

  it.each(copying)('runs once, and has the last word (%s, %#)', (_, creating) => {
    const { Fixed, Prices } = sealWith(creating);
    expect(Prices.decode({ type: 'fixed', cents: 1, tip: 1 })).toMatchObject({ cents: 100, tip: 1 });
    expect(Prices.decode({ type: 'fixed', cents: 2, tip: 2 })).toMatchObject({ cents: 200, tip: 2 });
    expect(Prices.decode({ type: 'fixed', cents: 3 })).toMatchObject({ cents: 300, tip: 7 });
    expect(make(Fixed, { cents: 4 })).toMatchObject({ cents: 400, tip: 7 });
  });

  it('loses no field to another function named make', () => {
    const make = (Built: any, { cents }: any) => Object.assign(new Built(), { cents });
    const { Prices } = sealWith((Built) => (fields) => make(Built, fields));
    for (const tip of [1, 2]) expect(Prices.decode({ type: 'fixed', cents: 1, tip })).toMatchObject({ tip });
  });

  it('is called again after it has thrown', () => {
    const { Fixed, Prices } = sealWith(
      (Built) =>
        ({ cents }) =>
          make<any>(Built, { cents: Number(100n / BigInt(cents)) }),
    );
    expect(faults(Prices.safeDecode({ type: 'fixed', cents: 0 }))).toEqual([':createFailed']);
    expect(make(Fixed, { cents: 4 }).cents).toBe(25);
  });
});
