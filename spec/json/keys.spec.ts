import { Exclude, Expose, Type } from 'class-transformer';
import { Allow, IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { Kind, seal, Variant } from 'sealed-kinds';
import { thrownBy } from '../support/errors';
import { faults, kindOf } from './support';

class Address {
  @IsString() city = 'Oslo';
  verified = false;
}

class Payment {
  @IsInt() cents = 0;
  @Allow() note?: unknown;
  @IsOptional() @ValidateNested() @Type(() => Address) address?: Address;
  @IsOptional() @Expose({ name: 'api_key' }) apiKey?: string;
  @Exclude() role = 'user';
  @Expose() readonly reviewed = false;
  readonly needsApproval = true;
  readonly limits = { daily: [1, 2] };
  readonly log = () => 'own';
  @Expose() get euros(): number {
    return this.cents / 100;
  }
  refund(): string {
    return 'refunded';
  }
}

describe('keys that no field takes', () => {
  const { decode, check, Things } = kindOf(Payment);
  const input = { cents: 5, extra: 1, address: { zip: 2 } };

  it('are stripped by default, at every depth', () => {
    expect(decode(input)).not.toHaveProperty('extra');
    expect(decode(input).address).toStrictEqual(new Address());
  });

  it('are copied under keep and refused under reject, in nested classes too', () => {
    expect(kindOf(Payment, { unknownKeys: 'keep' }).decode(input)).toMatchObject(input);
    expect(kindOf(Payment, { unknownKeys: 'reject' }).check(input)).toEqual([
      'extra:whitelistValidation',
      'address.zip:whitelistValidation',
    ]);
  });

  it("follow the call's mode over the kind's", () => {
    expect(kindOf(Payment, { unknownKeys: 'reject' }).check(input, { unknownKeys: 'strip' })).toEqual([]);
    expect(decode(input, { unknownKeys: 'keep' })).toMatchObject(input);
  });

  it.each(['strip', 'reject'])('are an issue under %s where they would change an undecorated field', (unknownKeys) => {
    const changes = { needsApproval: false, limits: { daily: [1, 3] }, reviewed: true, address: { verified: true } };
    expect(check(changes, { unknownKeys }).sort()).toEqual([
      'address.verified:undecoratedField',
      'limits:undecoratedField',
      'needsApproval:undecoratedField',
      'reviewed:undecoratedField',
    ]);
    expect(thrownBy(() => decode(changes, { unknownKeys })).message).toContain('add a validator or @Allow()');
  });

  it.each(['strip', 'reject', 'keep'] as const)('pass under %s where encode wrote them', (unknownKeys) => {
    const wire = Things.encode(decode({ cents: 250, address: {} }));
    expect(wire).toMatchObject({ euros: 2.5, needsApproval: true });
    expect(Things.encode(Things.decode(wire, { unknownKeys }))).toEqual(wire);
  });

  it.each(['strip', 'keep'])(
    'never replace a method, an accessor, a prototype or a hidden field under %s',
    (unknownKeys) => {
      const hostile =
        '{"refund":1,"log":1,"euros":1,"toString":1,"constructor":{"prototype":{"x":1}},"__proto__":{"x":1},"role":"admin","apiKey":"k"}';
      const value = decode({ ...JSON.parse(hostile), note: JSON.parse(hostile) }, { unknownKeys });
      expect([value.refund(), value.log(), value.euros, value.role, value.apiKey]).toEqual([
        'refunded',
        'own',
        0,
        'user',
        undefined,
      ]);
      expect(value.constructor).toBe(Things.variants.it);
      expect(['x' in value, 'x' in (value.note as object), 'x' in {}]).toEqual([false, false, false]);
      expect(JSON.stringify(Things.encode(value).note)).toBe(hostile);
    },
  );

  it('leaves its input as it was, and shares nothing with it', () => {
    const note = Object.freeze({ list: Object.freeze([Object.freeze({})]) });
    const value = Things.decode(Object.freeze({ type: 'it', note, address: Object.freeze({}) })) as Payment;
    expect(value.note).toEqual(note);
    expect((value.note as typeof note).list[0]).not.toBe(note.list[0]);
  });

  it('reads a field named like a member of every object only from an own key', () => {
    class Named {
      @IsOptional() @IsString() @Expose({ name: 'constructor' }) maker?: string;
    }
    expect([{}, { constructor: 'Ada' }].map((fields) => kindOf(Named).decode(fields).maker)).toEqual([
      undefined,
      'Ada',
    ]);
  });
});

describe('building a variant', () => {
  const calls: object[] = [];
  @Kind()
  abstract class Contact {}

  @Variant(Contact, { create: (fields) => (calls.push({ ...fields }), Object.freeze(new Frozen(fields.id))) })
  class Frozen extends Contact {
    @IsInt() readonly id: number;
    constructor(id: number) {
      super();
      if (id === 13) throw new Error('unlucky 13');
      this.id = id;
    }
  }

  @Variant(Contact, { create: ({ address }) => new Mail(address) })
  class Mail extends Contact {
    @IsString() readonly address: string;
    @IsOptional() @IsInt() retries = 3;
    readonly trusted = false;
    constructor(address: string) {
      super();
      this.address = address.toLowerCase();
    }
  }

  @Variant(Contact)
  class Phone extends Contact {
    constructor(readonly digits: string) {
      super();
    }
  }

  @Variant(Contact)
  class Sealed extends Contact {
    @IsInt() id = 0;
    constructor() {
      super();
      Object.freeze(this);
    }
  }
  const Contacts = seal(Contact, { frozen: Frozen, mail: Mail, phone: Phone, sealed: Sealed });

  it('hands create validated fields only, and lets it freeze', () => {
    expect([{ id: 'a' }, {}].flatMap((fields) => faults(Contacts.safeDecode({ type: 'frozen', ...fields })))).toEqual([
      'id:isInt',
      'id:isInt',
    ]);
    expect(Contacts.decode({ type: 'frozen', id: 1, extra: 2 })).toStrictEqual(new Frozen(1));
    expect(calls).toEqual([{ type: 'frozen', id: 1 }]);
  });

  it('keeps what create made of a field, and sets those that it did not read', () => {
    expect(Contacts.decode({ type: 'mail', address: 'A@B', retries: 1 })).toMatchObject({ address: 'a@b', retries: 1 });
    expect(Contacts.decode({ type: 'mail', address: 'a' })).toMatchObject({ retries: 3 });
    expect(faults(Contacts.safeDecode({ type: 'mail', address: 'a', trusted: true }))).toEqual([
      'trusted:undecoratedField',
    ]);
  });

  it('reports a create that throws as an issue, with the error as its cause', () => {
    const error = thrownBy(() => Contacts.decode({ type: 'frozen', id: 13 }));
    expect([error.issues[0].code, error.cause.message]).toEqual(['createFailed', 'unlucky 13']);
    expect(error.message).not.toContain('13');
  });

  it('refuses to store what its create would throw on', () => {
    const unlucky = Object.assign(new Mail('a'), { address: 13 });
    expect(thrownBy(() => Contacts.toStored(unlucky))).toMatchObject({
      code: 'STORE_NOT_RESTORABLE',
      cause: expect.any(TypeError),
    });
  });

  it('fills a tag field that is declared but never set', () => {
    class Defined {
      type!: string;
    }
    class Decorated {}
    IsString()(Decorated.prototype, 'type');
    for (const { Things } of [kindOf(Defined), kindOf(Decorated)]) {
      const values = [Things.decode({ type: 'it' }), Things.decode({ type: 'it' }), Things.fromStored({ type: 'it' })];
      expect(values).toMatchObject([{ type: 'it' }, { type: 'it' }, { type: 'it' }]);
    }
  });

  it('never calls a constructor without the arguments that it needs', () => {
    expect(thrownBy(() => Contacts.safeDecode({ type: 'phone' })).code).toBe('CONSTRUCTOR_NEEDS_ARGUMENTS');
    expect(thrownBy(() => Contacts.toStored(new Phone('1'))).code).toBe('CONSTRUCTOR_NEEDS_ARGUMENTS');
  });

  it('explains a constructor that freezes', () => {
    expect(thrownBy(() => Contacts.decode({ type: 'sealed', id: 1 })).code).toBe('CONSTRUCTOR_FREEZES');
  });
});
