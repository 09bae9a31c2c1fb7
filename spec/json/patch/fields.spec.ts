import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsDate, IsInt, IsOptional, IsString, Max, Min, ValidateBy, ValidateIf, ValidateNested } from 'class-validator';
import { codec, Holds, Kind, make, seal, Secret, Variant } from 'sealed-kinds';
import { thrownBy } from '../../support/errors';
import { kindOf } from '../support';
import { patchFaults } from './support';

class Config {
  @Holds(() => Secret) apiKey!: Secret;
  @IsInt() @Min(0) retries = 3;
  @IsOptional() @IsString() region?: string;
  @Exclude() salt = 'none';
}
class Limit {
  @IsInt() cents!: number;
  @Holds(() => Date, { nullable: true }) until!: Date | null;
}
class Provider {
  @Holds(() => Config) config!: Config;
  @Transform(({ value }) => `<${value}>`, { toClassOnly: true })
  @IsString()
  @Expose({ name: 'display_name' })
  name!: string;
  @IsOptional() @Type(() => Date) @IsDate() since?: Date;
  @ValidateIf((_, value) => value !== null) @IsString() owner!: string | null;
  @Holds(() => Limit, { as: 'map', optional: true }) limits?: Map<string, Limit>;
  @IsOptional() @ValidateNested({ each: true }) @Type(() => Limit) history?: Limit[];
  @Holds(() => Limit, { optional: true, nullable: true }) trial?: Limit | null;
  verified = false;
}
const { Things, decode } = kindOf(Provider);

function provider(): any {
  const limits = { day: { cents: 1, until: '2030-01-01' }, week: { cents: 7, until: null } };
  const value = decode({
    config: { apiKey: 'sk_1', retries: 5, region: 'eu' },
    display_name: 'a',
    owner: 'ada',
    limits,
  });
  value.config.salt = 'set by the server';
  return Object.assign(value, { verified: true });
}
const patched = (patch: unknown, options?: object): any => Things.patch(provider(), patch, options);
const faultsOf = (patch: unknown, options?: object) => patchFaults(Things, provider(), patch, options);

describe('patch', () => {
  it('changes what it names, and keeps secrets, hidden and server-set fields at every depth', () => {
    const value = provider();
    const next: any = Things.patch(value, { config: { retries: 2 }, since: '2024-01-01' });
    expect(next.config).toStrictEqual(Object.assign(new Config(), value.config, { retries: 2 }));
    expect([next.config.apiKey.reveal(), next.verified, next.since]).toEqual(['sk_1', true, new Date('2024-01-01')]);
    expect(Things.equals(value, provider())).toBe(true);
  });

  it('gives a new and equal value for an empty patch', () => {
    const value = provider();
    expect(Things.patch(value, {})).not.toBe(value);
    expect(Things.equals(Things.patch(value, {}), value)).toBe(true);
  });

  it('transforms only the keys that it names', () => {
    expect([patched({ owner: 'bo' }).name, patched({ display_name: 'b' }).name]).toEqual(['<a>', '<b>']);
  });

  it('sets a nullable field to null, and removes any other, which gets its default back', () => {
    const next = patched({ owner: null, trial: null, limits: null, config: { region: null, retries: null } });
    expect([next.owner, next.trial, next.limits]).toEqual([null, null, undefined]);
    expect([next.config.region, next.config.retries]).toEqual([undefined, 3]);
    expect(faultsOf({ config: { apiKey: null } })).toEqual(['config.apiKey:isDefined']);
  });

  it('merges a map by its keys, and replaces an array whole', () => {
    const { limits } = patched(
      { limits: { day: { cents: 2 }, week: null, year: { cents: 9, until: null, gone: null } } },
      { unknownKeys: 'reject' },
    );
    expect([...limits]).toStrictEqual([
      ['day', make(Limit, { cents: 2, until: new Date('2030-01-01') })],
      ['year', make(Limit, { cents: 9, until: null })],
    ]);
    expect(faultsOf({ history: [{ cents: 1 }], trial: { until: null } })).toEqual([
      'history.0.until:isDefined',
      'trial.cents:isInt',
    ]);
  });

  it('obeys the input rules of decode', () => {
    expect(faultsOf({ verified: false })).toEqual(['verified:undecoratedField']);
    expect(faultsOf({ verified: null })).toEqual(['verified:undecoratedField']);
    expect(faultsOf({ verified: true, other: 1 })).toEqual([]);
    expect(faultsOf({ config: { retrys: 1 } }, { unknownKeys: 'reject' })).toEqual([
      'config.retrys:whitelistValidation',
    ]);
    expect(faultsOf({ config: { apiKey: '[secret]' } })).toEqual([expect.stringMatching(/^config\.apiKey:/)]);
    expect(patched({ config: { retries: '4' } }, { coerce: true }).config.retries).toBe(4);
    for (const salt of ['mine', null]) {
      expect(patched({ config: { salt } }, { unknownKeys: 'keep' }).config.salt).toBe('set by the server');
    }
  });

  it('lets no key reach a prototype', () => {
    const patch = JSON.parse('{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}');
    const next = patched({ ...patch, config: patch }, { unknownKeys: 'keep' });
    expect([next.polluted, next.config.polluted, next.config.constructor]).toEqual([undefined, undefined, Config]);
  });

  it('validates the value as a whole', () => {
    const value = provider();
    value.config.retries = -1;
    value.limits.get('week').cents = 'x';
    expect(patchFaults(Things, value, { limits: { day: null } })).toEqual([
      'config.retries:min',
      'limits.week.cents:isInt',
    ]);
  });

  it.each([[null], [undefined], [[]], ['text'], [7]])('refuses %j as a patch', (patch) => {
    expect(faultsOf(patch)).toEqual([':isObject']);
  });

  it('refuses a cyclic patch, and a value that is no variant', () => {
    const patch: any = {};
    patch.other = patch;
    expect(faultsOf(patch, { unknownKeys: 'keep' })).toEqual([':maxDepth']);
    expect(thrownBy(() => Things.patch({ ...provider() }, {})).code).toBe('VALUE_PLAIN_OBJECT');
  });

  it('keeps a stored key that no field declares, and does not tell what it holds', () => {
    const value = Things.fromStored({ ...(Things.toStored(provider()) as object), oldKey: 'sk_0' });
    const next = Things.patch(value, { owner: 'bo', oldKey: 'guess' });
    expect(Things.toStored(next)).toMatchObject({ oldKey: 'sk_0', owner: 'bo' });
    expect(Things.stringify(next)).not.toContain('sk_0');
  });

  it('keeps what an accessor holds in a private field', () => {
    class Counter {
      #count = 0;
      @IsInt() get count(): number {
        return this.#count;
      }
      set count(count: number) {
        this.#count = count;
      }
      @IsOptional() @IsString() label?: string;
    }
    const { Things, decode } = kindOf(Counter);
    expect((Things.patch(decode({ count: 4 }), { label: 'a' }) as Counter).count).toBe(4);
  });

  it("lets no setter write into the original's data", () => {
    class Settings {
      private readonly values = new Map([['size', 1]]);
      @IsInt() get size(): number {
        return this.values.get('size')!;
      }
      set size(size: number) {
        this.values.set('size', size);
      }
    }
    const { Things, make } = kindOf(Settings);
    const value = make();
    expect([(Things.patch(value, { size: 2 }) as Settings).size, value.size]).toEqual([2, 1]);
  });

  it('keeps hidden fields inside a field that has a transform, in the original too', () => {
    class Account {
      @Expose() @Transform(({ value }) => value) @ValidateNested() @Type(() => Config) config!: Config;
      @IsOptional() @IsString() name?: string;
    }
    const { Things, make } = kindOf(Account);
    const value = make({ config: provider().config });
    const all = [Things.patch(value, { name: 'a' }), Things.patch(value, { config: { retries: 1 } }), value];
    expect(all.map((it) => (it as Account).config.salt)).toEqual(Array(3).fill('set by the server'));
    expect(patchFaults(Things, value, { config: { retries: -1 } })).toEqual(['config.retries:min']);
  });

  it('takes a field as a whole new value where a sibling now chooses another class for it', () => {
    class Setting {
      @IsString() sort!: string;
      @ValidateNested() @Type((help) => (help?.object.sort === 'limit' ? Limit : Config)) data!: object;
    }
    const { Things, decode } = kindOf(Setting);
    const value = decode({ sort: 'config', data: { apiKey: 'sk_1' } });
    expect(Things.patch(value, { data: { retries: 1 } })).toMatchObject({
      data: { retries: 1, apiKey: expect.any(Secret) },
    });
    expect(patchFaults(Things, value, { sort: 'limit' })).toEqual(['data:isInstance']);
    const next = Things.patch(value, { sort: 'limit', data: { cents: 1, until: null } }) as Setting;
    expect(next.data).toStrictEqual(make(Limit, { cents: 1, until: null }));
  });

  it('cannot write or remove a held field that is closed to input', () => {
    class Account {
      @Holds(() => Limit, { optional: true }) @Exclude({ toClassOnly: true }) limit?: Limit;
    }
    const { Things, make: account } = kindOf(Account);
    const value = account({ limit: make(Limit, { cents: 1, until: null }) });
    for (const limit of [{ cents: 9 }, null]) expect(Things.patch(value, { limit })).toStrictEqual(value);
    expect(Things.encode(value)).toMatchObject({ limit: { cents: 1 } });
  });

  it('merges into the JSON of a field that a transform builds', () => {
    class Screen {
      @Transform(({ value }) => `${value.width}x${value.height}`, { toClassOnly: true })
      @Transform(({ value }) => ({ width: +value.split('x')[0], height: +value.split('x')[1] }), { toPlainOnly: true })
      @IsString()
      size!: string;
    }
    const { Things, decode } = kindOf(Screen);
    expect(Things.patch(decode({ size: { width: 4, height: 3 } }), { size: { width: 5 } })).toMatchObject({
      size: '5x3',
    });
  });
});

describe('a value of another class than the one that describes the patch', () => {
  class Changes {
    @IsString() name!: string;
    @IsInt() @Min(0) age!: number;
  }
  class Row {
    id = 7;
    name = 'ada';
    @Min(0) @Max(150) age = 36;
    @Exclude() hash = 'secret';
  }
  class Admin extends Changes {
    override name = 'ada';
    override age = 36;
    id = 7;
  }
  const row = (fields: object = {}) => Object.assign(new Row(), fields) as any;

  it('keeps its class and its other fields', () => {
    const original = row({ id: 8, hash: 'mine' });
    expect(codec(Changes).patch(original, { name: 'bo' })).toStrictEqual(row({ id: 8, hash: 'mine', name: 'bo' }));
    expect(original.name).toBe('ada');
  });

  it('does so in a field', () => {
    class Account {
      @ValidateNested() @Type(() => Changes) user!: Changes;
    }
    const { Things, make } = kindOf(Account);
    const next = Things.patch(make({ user: row({ id: 8 }) }), { user: { age: 37 } }) as Account;
    expect(next.user).toStrictEqual(row({ id: 8, age: 37 }));
  });

  it('is held to the rules of both classes', () => {
    const faultsOf = (patch: object) => patchFaults(codec(Changes), row(), patch);
    expect([{ name: 1 }, { age: -1 }, { age: 151 }].map(faultsOf)).toEqual([
      ['name:isString'],
      ['age:min'],
      ['age:max'],
    ]);
  });

  it.each([Row, Admin])('keeps the fields of %p closed to input, also where unknown keys are kept', (Own) => {
    const patch = { name: 'bo', id: 1 };
    const patched = codec(Changes).patch(new Own(), patch, { unknownKeys: 'keep' });
    expect(patched).toStrictEqual(Object.assign(new Own(), { name: 'bo' }));
    const [fault] = patchFaults(codec(Changes), new Own(), patch, { unknownKeys: 'reject' });
    expect(fault).toMatch(/^id:/);
  });

  it('is refused, and not emptied, where its class cannot be copied', () => {
    class Fixed {
      name = 'ada';
      age = 36;
      constructor(readonly id: number) {}
    }
    expect(() => codec(Changes).patch(new Fixed(1), { name: 'bo' })).toThrow(/Fixed.*arguments/s);
  });
});

describe('patchAsync', () => {
  class User {
    @ValidateBy({ name: 'isFree', async: true, validator: { validate: async (name) => name !== 'root' } })
    name!: string;
  }
  const { Things, make } = kindOf(User);

  it('runs the async validators that patch cannot', async () => {
    const user = make({ name: 'ada' });
    await expect(Things.patchAsync(user, { name: 'bo' })).resolves.toMatchObject({ name: 'bo' });
    await expect(Things.patchAsync(user, { name: 'root' })).rejects.toMatchObject({ issues: [{ code: 'isFree' }] });
    expect(thrownBy(() => Things.patch(user, { name: 'bo' })).code).toBe('VALIDATOR_IS_ASYNC');
  });
});

describe('a variant with `create`', () => {
  @Kind()
  abstract class Contact {}
  @Variant(Contact, { create: ({ address, priority }) => new Email(address, priority) })
  class Email extends Contact {
    @IsString() readonly address: string;
    @IsOptional() @IsInt() readonly priority: number;
    readonly domain: string;
    id = Math.random();
    constructor(address: string, priority = 1) {
      super();
      this.address = address.toLowerCase();
      this.priority = priority;
      this.domain = this.address.split('@')[1]!.trim();
    }
  }
  const Contacts = seal(Contact, { email: Email });
  const email = new Email('a@b.c', 5);

  it('goes through it, which derives fields anew and gives defaults', () => {
    const next = Contacts.patch(email, { address: 'A@X.Y', priority: null });
    expect({ ...next }).toEqual({ address: 'a@x.y', priority: 1, domain: 'x.y', id: email.id });
  });

  it('is validated first, and may refuse', () => {
    expect(patchFaults(Contacts, email, { address: 5 })).toEqual(['address:isString']);
    expect(patchFaults(Contacts, email, { address: 'nobody' })).toEqual([':createFailed']);
  });
});
