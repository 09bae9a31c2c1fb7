import { Exclude, Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { IsInt, IsObject, IsOptional, IsString, ValidateBy, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, make, OneOf, seal, Secret, Variant } from 'sealed-kinds';
import { z } from 'zod';
import { faults } from './support';

/** The codec of a class whose field `it` holds a `target`, and has this transform. */
function holderOf(target: any, transform: (params: any) => unknown) {
  class Holder {
    @IsOptional() currency?: string;
    @Expose() @Transform(transform, { toClassOnly: true }) @ValidateNested() @Type(() => target) it!: any;
  }
  return codec(Holder);
}

describe('a field that is closed to input', () => {
  class Address {
    @IsString() zip!: string;
    @IsOptional() @IsObject() extra?: object;
    homeCountry = 'none';
    @Exclude({ toClassOnly: true }) tenant?: string;
  }
  const own = { homeCountry: 'NZ', tenant: 'north' };

  describe.each<[string, (params: any) => unknown]>([
    ['in place', ({ value }) => Object.assign(value, own)],
    ['in a spread', ({ value }) => ({ ...value, ...own })],
    ['in a new instance', ({ value }) => Object.assign(new Address(), value, own)],
    ['in a literal', ({ obj }) => ({ zip: obj.it.zip, ...own })],
    ['in plainToInstance', ({ obj }) => Object.assign(plainToInstance(Address, obj.it), own)],
  ])('that a @Transform sets %s', (_, transform) => {
    it.each(['strip', 'reject'] as const)('keeps its value under %s', (unknownKeys) => {
      const { it: address } = holderOf(Address, transform).decode({ it: { zip: '1' } }, { unknownKeys });
      expect(address).toBeInstanceOf(Address);
      expect(address).toMatchObject({ zip: '1', ...own });
    });
  });

  it('stays through a patch, whose transform copies the value and reads its holder', () => {
    const Holders = holderOf(Address, ({ value, obj }) => obj && { ...value });
    const before = Holders.decode({ it: { zip: '1' } });
    Object.assign(before.it, own);
    expect(Holders.patch(before, { it: { zip: '2' } }).it).toMatchObject({ zip: '2', ...own });
  });

  it('cannot be erased by a client that names it', () => {
    const Holders = holderOf(Address, ({ value }) => Object.assign(value, own));
    expect(Holders.decode({ it: { zip: '1', tenant: 'north' } }).it.tenant).toBe('north');
    expect(faults(Holders.safeDecode({ it: { zip: '1', homeCountry: 'AU' } }))).toEqual([
      'it.homeCountry:undecoratedField',
    ]);
  });

  it.each<[string, (params: any) => unknown]>([
    ['in place', ({ value, obj }) => obj && Object.assign(value, { tenant: 'north' })],
    ['in a spread', ({ value, obj }) => obj && { ...value, tenant: 'north' }],
  ])('is never dropped in silence where the client could have set it too, %s', (_, transform) => {
    const Holders = holderOf(Address, transform);
    for (const it of [{ tenant: 'north' }, { tenant: 1 }, { x: 'north' }, { zip: '{"tenant":"north"}' }])
      expect(faults(Holders.safeDecode({ it: { zip: '1', ...it } }))).toEqual(['it.tenant:undecoratedField']);
  });

  it('may be set on an object from JSON text', () => {
    const Holders = holderOf(Address, ({ value }) => ({ ...JSON.parse(value), ...own }));
    expect(Holders.decode({ it: '{"zip":"1"}' }).it).toMatchObject(own);
  });

  it('may be given an open field of its holder', () => {
    const Holders = holderOf(Address, ({ value, obj }) => Object.assign(value, { tenant: obj.currency }));
    expect(Holders.decode({ currency: 'NZD', it: { zip: '1' } }).it.tenant).toBe('NZD');
  });

  it('may be given an open field of a patch', () => {
    const Holders = holderOf(Address, ({ value, obj }) => ({ ...value, homeCountry: obj.currency }));
    const filled = Holders.decode({ currency: 'AUD', it: { zip: '1' } });
    for (const before of [filled, make(filled.constructor as any, {}) as typeof filled])
      expect(Holders.patch(before, { currency: 'NZD', it: { zip: '2' } }).it.homeCountry).toBe('NZD');
  });

  describe('though it has validators', () => {
    class Account {
      @IsString() name!: string;
      @Exclude({ toClassOnly: true }) @IsString() role = 'user';
    }
    const admin = { name: 'a', role: 'admin' };

    it.each<[string, (params: any) => unknown, unknown]>([
      ['raw input', ({ obj }) => make(Account, obj.it), admin],
      ['JSON text', ({ value }) => Object.assign(new Account(), JSON.parse(value)), JSON.stringify(admin)],
    ])('is not copied into an instance from %s', (_, transform, it) => {
      const Holders = holderOf(Account, transform);
      expect(Holders.decode({ it }).it.role).toBe('user');
      expect(faults(Holders.safeDecode({ it }, { unknownKeys: 'reject' }))).toEqual(['it.role:whitelistValidation']);
    });

    it('is not copied onto the built value', () => {
      const Holders = holderOf(Account, ({ value, obj }) => Object.assign(value, obj.it));
      expect(faults(Holders.safeDecode({ it: admin }))).toEqual(['it.role:undecoratedField']);
    });

    it.each<[string, (params: any) => unknown, unknown]>([
      ['text', ({ value }) => make(Account, { name: value, role: 'admin' }), 'a'],
      ['raw input', ({ obj }) => make(Account, { ...obj.it, role: 'admin' }), { name: 'a', role: 'root' }],
    ])('is set by a transform of %s', (_, transform, it) => {
      expect(holderOf(Account, transform).decode({ it }).it.role).toBe('admin');
    });
  });

  const forged = { zip: '1', homeCountry: 'AU' };
  const respelled = (data: object) =>
    Object.fromEntries(Object.entries(data).map(([key, held]) => [key.replace(/^my_/, ''), held]));
  it.each<[string, (params: any) => unknown, object]>([
    ['its raw input', ({ obj }) => plainToInstance(Address, obj.it), { it: forged }],
    ['another key', ({ value, obj }) => Object.assign(value, obj.more), { it: { zip: '1' }, more: forged }],
    [
      'its holder',
      ({ value, obj }) => ({ ...obj, ...value, homeCountry: obj.homeCountry }),
      { it: { zip: '1' }, ...forged },
    ],
    ['untyped data', ({ value }) => ({ ...value, ...value.extra }), { it: { zip: '1', extra: forged } }],
    [
      'JSON in a field',
      ({ value }) => ({ ...value, ...JSON.parse(value.zip) }),
      { it: { zip: JSON.stringify(forged) } },
    ],
    ['base64', ({ value }) => plainToInstance(Address, JSON.parse(atob(value))), { it: btoa(JSON.stringify(forged)) }],
    ['base64, as plain data', ({ value }) => JSON.parse(atob(value)), { it: btoa(JSON.stringify(forged)) }],
    ['a key with a prefix', ({ obj }) => respelled(obj.it), { it: { zip: '1', my_homeCountry: 'AU' } }],
    ['a list of pairs', ({ obj }) => Object.fromEntries(obj.pairs), { pairs: Object.entries(forged) }],
    [
      'text in another key',
      ({ obj }) => Object.assign(new Address(), JSON.parse(atob(obj.packed))),
      { packed: btoa(JSON.stringify(forged)) },
    ],
  ])("does not get the client's data from %s", (_, transform, input) => {
    expect(faults(holderOf(Address, transform).safeDecode(input))).toEqual(['it.homeCountry:undecoratedField']);
  });

  it("does not get the client's data through two transforms", () => {
    class Inner {
      @Transform(({ value }) => plainToInstance(Address, JSON.parse(atob(value))))
      @ValidateNested()
      @Type(() => Address)
      address!: Address;
    }
    const Holders = holderOf(Inner, ({ value }) => ({ address: { ...value.address } }));
    const input = { it: { address: btoa(JSON.stringify(forged)) } };
    expect(faults(Holders.safeDecode(input))).toEqual(['it.address.homeCountry:undecoratedField']);
  });

  it('is refused in a field without @ValidateNested too', () => {
    class Holder {
      @Transform(({ obj }) => plainToInstance(Address, obj.it)) @IsObject() @Type(() => Address) it!: Address;
    }
    expect(faults(codec(Holder).safeDecode({ it: forged }))).toEqual(['it.homeCountry:undecoratedField']);
  });

  it('is dropped from a class without validators', () => {
    class Bare {}
    expect({ ...holderOf(Bare, ({ value }) => value).decode({ it: { isAdmin: true } }).it }).toEqual({});
  });
});

describe("a transform's copy of a built object", () => {
  let serial = 0;
  class Line {
    id = ++serial;
    @Transform(({ value }) => value * 100, { toClassOnly: true }) @IsInt() cents!: number;
    @Expose({ name: 'short_text' }) @IsString() text!: string;
    @Holds(() => Secret) code!: Secret;
    @Holds(() => z.string().transform((text) => `${text}!`)) shout!: string;
    @IsOptional() @Transform(({ value }) => value.trim()) note?: string;
  }
  const line = (cents: number) => ({ cents, short_text: 't', code: 'c', shout: 's' });

  it('is not converted again, and loses nothing', () => {
    const Holders = holderOf(Line, ({ value }) => value.map((it: Line) => ({ ...it })).reverse());
    const [second, first] = Holders.decode({ it: [line(1), line(100)] }).it;
    expect(first).toBeInstanceOf(Line);
    expect([first.cents, second.cents, first.text, first.code.reveal(), first.shout]).toEqual([
      100,
      10000,
      't',
      'c',
      's!',
    ]);
    expect(second.id).toBe(first.id + 1);
  });

  it('has what the transform added or changed read as input, and all of it validated', () => {
    const changed = (changes: object) => holderOf(Line, ({ value }) => ({ ...value, ...changes }));
    expect(changed({ note: ' n ', text: 'u' }).decode({ it: line(1) }).it).toMatchObject({ note: 'n', text: 'u' });
    expect(faults(changed({ text: 5 }).safeDecode({ it: line(0.001) }))).toEqual([
      'it.cents:isInt',
      'it.short_text:isString',
    ]);
  });

  it('is not confused with raw input that has the same values', () => {
    const Holders = holderOf(Line, ({ value, obj }) => value && obj.it);
    expect(Holders.decode({ it: [line(1), line(100)] }).it.map(({ cents }: Line) => cents)).toEqual([100, 10000]);
  });
});

describe('a recursive field', () => {
  function folders(transform: (params: any) => unknown) {
    class Folder {
      @IsString() name!: string;
      @IsOptional() path?: string;
      @Transform(transform) @Holds(() => Folder, { as: 'array' }) below!: Folder[];
    }
    return codec(Folder);
  }
  const chain = (depth: number, last: unknown[] = []): any => ({
    name: 'a',
    below: depth > 0 ? [chain(depth - 1, last)] : last,
  });
  const bottomOf = (folder: any): any => (folder.below[0] ? bottomOf(folder.below[0]) : folder);
  const withPaths = (obj: any) =>
    obj.below.map((child: any) => ({ ...child, path: `${obj.path ?? ''}/${child.name}` }));

  it('hands data down from the top, where its transform reads only `obj`', () => {
    expect(bottomOf(folders(({ obj }) => withPaths(obj)).decode(chain(200))).path).toBe('/a'.repeat(200));
  });

  it('gives equal parts objects of their own', () => {
    const Folders = folders(({ value }) =>
      JSON.parse(JSON.stringify(value)).filter((child: unknown) => child !== 'blank'),
    );
    const twins = { name: 'a', below: [chain(4), chain(4), 'blank'] };
    const [one, other] = Folders.decode({ name: 'a', below: [{ name: 'a', below: [twins] }] }).below[0]!.below[0]!
      .below;
    expect(one).toEqual(other);
    expect(bottomOf(one)).not.toBe(bottomOf(other));
  });

  it('reports a fault at the depth limit as what it is', () => {
    const Folders = folders(({ value }) => value.map((child: unknown) => child));
    expect(faults(Folders.safeDecode(chain(250, [{ name: 'a', below: 5 }])))).toEqual([
      `${'below.0.'.repeat(251)}below:isArray`,
    ]);
  });

  it('reports a fault deep in bare arrays, with as many calls for each further level', () => {
    let calls = 0;
    @Kind({ layout: 'untagged' })
    abstract class Term {}
    @Variant(Term, { bare: true })
    class Word extends Term {
      @IsString() value!: string;
    }
    @Variant(Term, { bare: true })
    class List extends Term {
      @Transform(({ value }) => (calls++, value)) @OneOf(() => Term, { as: 'array' }) value!: Term[];
    }
    const Terms = seal(Term, { word: Word, list: List });
    const callsAt = (depth: number): number => {
      calls = 0;
      expect(faults(Terms.safeDecode(JSON.parse(`${'['.repeat(depth)}7${']'.repeat(depth)}`)))[0]).toBe(
        ':noVariantFits',
      );
      return calls;
    };
    expect(callsAt(40)).toBeLessThanOrEqual(2 * callsAt(20));
  });

  it('reports once what an async validator finds before and after a transform', async () => {
    @Kind({ layout: 'untagged' })
    abstract class Entry {}
    @Variant(Entry)
    class Folder extends Entry {
      @ValidateBy({ name: 'isFree', async: true, validator: { validate: (name) => Promise.resolve(name !== 'taken') } })
      name!: string;
      @Transform(({ value }) => value.map((child: object) => ({ ...child })))
      @OneOf(() => Entry, { as: 'array' })
      below!: Entry[];
    }
    const result = await seal(Entry, { folder: Folder }).safeDecodeAsync(chain(1, [{ name: 'taken', below: [] }]));
    expect(faults(result)).toEqual(['below.0.below.0.name:isFree']);
  });

  it('is refused, by name, where no result can be used again', () => {
    let calls = 0;
    const stamped = (folder: any) => ({ ...folder, path: `${++calls}`, below: folder.below.map(stamped) });
    const Folders = folders(({ value, obj }) => value && obj.below.map(stamped));
    expect(bottomOf(Folders.decode(chain(5))).name).toBe('a');
    expect(() => Folders.decode(chain(60))).toThrow('nests too deeply for the @Transform of Folder.below');
    expect(calls).toBeLessThan(100_000);
  });

  it('is not disturbed by a transform that decodes, or that catches all errors', () => {
    const Folders = folders((params) => {
      try {
        return params.value;
      } catch {
        return [];
      }
    });
    const Outer = folders(({ value }) => (Folders.decode(chain(3)), value.map((child: object) => ({ ...child }))));
    expect(Outer.decode(chain(3))).toEqual(chain(3));
    expect(faults(Folders.safeDecode(chain(20), { maxDepth: 10 }))).toEqual([':maxDepth']);
  });
});
