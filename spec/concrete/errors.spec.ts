import { Injectable } from '@nestjs/common';
import { Allow } from 'class-validator';
import { DefinitionError, InjectVariant, Kind, lazy, ResolveError, seal, SetUp, Variant } from 'sealed-kinds';
import {
  container as root,
  delay,
  type DependencyContainer,
  inject,
  injectable,
  injectAll,
  instanceCachingFactory,
  Lifecycle,
} from 'tsyringe';
import { expectFault, thrownBy } from '../support/errors';
import { kindWith, TenantConfig } from './support';

@injectable()
class Client {
  constructor(readonly config: TenantConfig) {}
}

@injectable()
class Pool {
  constructor(readonly client: Client) {}
}

@injectable()
class Market {
  constructor(readonly pool: Pool) {}
}

@injectable()
class ByToken {
  constructor(@inject('it') readonly it: unknown) {}
}

let container: DependencyContainer;
beforeEach(() => {
  container = root.createChildContainer();
});

/** The error for a concrete, with its path apart. */
function failureOf(...args: Parameters<typeof kindWith>) {
  const { resolve, tenant } = kindWith(...args);
  const error = thrownBy(() => resolve(tenant(), container));
  expect(error).toBeInstanceOf(ResolveError);
  expect(error.message).not.toContain('secret-key');
  return { code: error.code, message: error.message, path: error.message.split('Path: ')[1], cause: error.cause };
}

describe('a singleton that would capture a config', () => {
  const code = 'RESOLVE_CAPTURED_CONFIG';

  it.each([Lifecycle.Singleton, Lifecycle.ContainerScoped])('is refused with the path (lifecycle %d)', (lifecycle) => {
    container.register(Pool, Pool, { lifecycle });
    const failure = failureOf(Market);
    expect(failure).toMatchObject({ code, path: 'Tenant → Market → Pool → Client → TenantConfig' });
    expect(failure.message).toContain('Pool is a singleton');
  });

  it('is refused though the container has built it already, with an empty config', () => {
    container.registerSingleton(Pool);
    expect(container.resolve(Pool).client.config.apiKey).toBe('empty');
    expect(failureOf(Market).code).toBe(code);
  });

  it('is refused behind an alias, a list, a delay and a caching factory', () => {
    @injectable()
    class Listing {
      constructor(@injectAll('list') readonly all: unknown[]) {}
    }
    @injectable()
    class Delaying {
      constructor(@inject(delay(() => Client)) readonly client: unknown) {}
    }
    container.register('client', Client).registerSingleton('it', 'client');
    expect(failureOf(ByToken)).toMatchObject({
      code,
      path: 'Tenant → ByToken → "it" → "client" → Client → TenantConfig',
    });
    container.registerSingleton('list', Client);
    expect(failureOf(Listing).code).toBe(code);
    container.registerSingleton('it', Delaying);
    expect(failureOf(ByToken).code).toBe(code);
    container.register('it', { useFactory: instanceCachingFactory((from) => from.resolve(Client)) });
    expect(failureOf(ByToken).code).toBe(code);
  });

  it('is caught where a factory with a cache of its own hands it to a second value', () => {
    let cached: Client | undefined;
    container.register('it', { useFactory: (from) => (cached ??= from.resolve(Client)) });
    const { resolve, tenant } = kindWith(ByToken);
    resolve(tenant('first'), container);
    expect(thrownBy(() => resolve(tenant('second'), container)).code).toBe(code);
  });

  it('is refused where the concrete itself is one', () => {
    class Aware {
      constructor(@InjectVariant() readonly value: object) {}
    }
    expect(failureOf(Aware, 'singleton')).toMatchObject({ code, path: 'Tenant → Aware → @InjectVariant()' });
    container.registerSingleton(Client);
    expect(failureOf(Client).code).toBe(code);
  });

  it('is refused at definition where the variant says so', () => {
    @Kind()
    abstract class Exchange {}
    @Variant(Exchange, { concrete: Client, config: TenantConfig, scope: 'singleton' })
    class Binance extends Exchange {
      readonly config = new TenantConfig();
    }
    const error = thrownBy(() => seal(Exchange, { binance: Binance }));
    expect(error).toBeInstanceOf(DefinitionError);
    expect(error.code).toBe('CONCRETE_SINGLETON_WITH_CONFIG');
  });

  it("may have the container's own config, which is no value's", () => {
    container.registerSingleton(Pool).registerInstance(TenantConfig, new TenantConfig('global'));
    const { resolve, tenant } = kindWith(Market);
    expect(resolve(tenant(), container).pool.client.config.apiKey).toBe('global');
  });
});

describe('a ResolveError', () => {
  it("names the variant that another's config belongs to", () => {
    class KrakenConfig {}
    @Kind()
    abstract class Exchange {}
    @Variant(Exchange, { config: KrakenConfig })
    class Kraken extends Exchange {
      readonly config = new KrakenConfig();
    }
    seal(Exchange, { kraken: Kraken });
    @injectable()
    class Confused {
      constructor(readonly config: KrakenConfig) {}
    }
    const failure = failureOf(Confused);
    expect(failure).toMatchObject({ code: 'RESOLVE_FOREIGN_CONFIG', path: 'Tenant → Confused → KrakenConfig' });
    expect(failure.message).toContain('is the config of Kraken ("kraken" of Exchange)');
  });

  it('names a missing provider before any constructor has run', () => {
    const built = jest.fn();
    class Eager {
      readonly built = built();
    }
    @injectable()
    class Needy {
      constructor(_first: Eager, _second: ByToken) {}
    }
    expect(failureOf(Needy)).toMatchObject({
      code: 'RESOLVE_MISSING_PROVIDER',
      path: 'Tenant → Needy → ByToken → "it"',
    });
    expect(built).not.toHaveBeenCalled();
  });

  it('names both cures for missing metadata', () => {
    class Bare {
      constructor(readonly config: TenantConfig) {}
    }
    const failure = failureOf(Bare);
    expect(failure).toMatchObject({ code: 'RESOLVE_MISSING_METADATA', path: 'Tenant → Bare' });
    expect(failure.message).toMatch(/parameter 1 of Bare.*emitDecoratorMetadata.*@inject\(Token\)/);
  });

  it('refuses to inject an empty object for an interface', () => {
    @injectable()
    class Vague {
      constructor(readonly logger: { log(): void }) {}
    }
    expect(failureOf(Vague).message).toContain('the type of parameter 1 of Vague is not a class');
  });

  it('points to the Nest resolver for a Nest provider that the container lacks', () => {
    @Injectable()
    class Database {}
    @injectable()
    class Store {
      constructor(readonly database: Database) {}
    }
    const failure = failureOf(Store);
    expect(failure).toMatchObject({ code: 'RESOLVE_NEST_PROVIDER', path: 'Tenant → Store → Database' });
    expect(failure.message).toContain('KindResolver');
    const database = new Database();
    const { resolve, tenant } = kindWith(Store);
    expect(resolve(tenant(), container.registerInstance(Database, database)).database).toBe(database);
  });

  it.each([Lifecycle.Transient, Lifecycle.Singleton])('shows a dependency cycle (lifecycle %d)', (lifecycle) => {
    container.register('it', ByToken, { lifecycle });
    expect(failureOf(ByToken)).toMatchObject({ code: 'RESOLVE_CIRCULAR', path: 'Tenant → ByToken → "it" → ByToken' });
  });

  it('carries what the container threw', () => {
    const cause = new Error('no connection');
    class Broken {
      constructor() {
        throw cause;
      }
    }
    container.registerSingleton('it', Broken);
    expect(failureOf(ByToken)).toMatchObject({ code: 'RESOLVE_CONTAINER_FAILED', cause });
  });

  it('refuses a singleton whose set-up nobody would run', () => {
    class Socket {
      @SetUp() async open() {}
    }
    container.registerSingleton('it', Socket);
    expect(failureOf(ByToken).code).toBe('RESOLVE_SET_UP_SKIPPED');
  });

  it('says that a value has no config', () => {
    const { resolve, Tenant } = kindWith(Client);
    expect(thrownBy(() => resolve(new Tenant(null as never))).code).toBe('RESOLVE_MISSING_CONFIG');
  });

  it('says that an argument is not a container', () => {
    const { resolve, tenant } = kindWith(Client);
    for (const wrong of [{}, null, 0]) {
      expect(thrownBy(() => resolve(tenant(), wrong as never)).code).toBe('RESOLVE_NOT_A_CONTAINER');
    }
  });
});

it('every call refuses a plain object', async () => {
  const { Providers } = kindWith(Client);
  const refusal = { code: 'VALUE_PLAIN_OBJECT' };
  expect(thrownBy(() => Providers.resolve({}))).toMatchObject(refusal);
  expect(thrownBy(() => Providers.concreteOf({}))).toMatchObject(refusal);
  await expect(Providers.resolveAsync({})).rejects.toMatchObject(refusal);
  await expect(Providers.release({})).rejects.toMatchObject(refusal);
});

describe('checkConcretes', () => {
  it('reports every variant that cannot be resolved, in one error', () => {
    @Kind()
    abstract class Exchange {}
    @Variant(Exchange, { concrete: ByToken })
    class Needy extends Exchange {}
    @Variant(Exchange)
    class Empty extends Exchange {}
    @Variant(Exchange, { concrete: lazy(() => undefined as unknown as typeof Client) })
    class Early extends Exchange {}
    const error = thrownBy(() => seal(Exchange, { needy: Needy, empty: Empty, early: Early }).checkConcretes());
    expect(error.code).toBe('RESOLVE_MISSING_PROVIDER');
    expect(error.message).toMatch(
      /Needy → ByToken → "it"\n {2}- Empty .* has no concrete.*\n {2}- .*Early.*import cycle/,
    );
  });

  it('passes where all can be, and builds nothing', () => {
    const built = jest.fn();
    class Eager {
      readonly built = built();
      @SetUp() async open() {}
    }
    kindWith(ByToken).Providers.checkConcretes(container.register('it', Eager));
    expect(built).not.toHaveBeenCalled();
  });
});

describe('a variant that holds a config but lacks the `config` option', () => {
  class Settings {}
  @injectable()
  class Uses {
    constructor(readonly settings: Settings) {}
  }
  @Kind()
  abstract class Source {}
  @Variant(Source, { concrete: Uses })
  class Bare extends Source {
    readonly config = new Settings();
  }
  @Variant(Source, { concrete: Uses })
  class Decorated extends Source {
    @Allow() readonly config: Settings = new Settings();
  }
  const Sources = seal(Source, { bare: Bare, decorated: Decorated });

  it.each([Bare, Decorated])('is not given an empty one (%#)', (variant) => {
    const cure = `Add \`config: Settings\` to @Variant on ${variant.name}`;
    expectFault(() => Sources.resolve(new variant()), 'RESOLVE_MISSING_CONFIG', cure);
  });

  it('is found at start-up where the field has an emitted type', () => {
    expect(() => Sources.checkConcretes()).toThrow('Add `config: Settings` to @Variant on Decorated');
  });
});
