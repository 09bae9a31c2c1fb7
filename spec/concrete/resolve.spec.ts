import { Inject, Injectable, Optional } from '@nestjs/common';
import { type Container, contract, InjectVariant, Kind, lazy, seal, Variant } from 'sealed-kinds';
import {
  container as root,
  delay,
  type DependencyContainer,
  inject,
  injectable,
  injectAll,
  injectWithTransform,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  Lifecycle,
} from 'tsyringe';
import { instantiateWith } from '../../lib/concrete/instantiate-with';
import { peerSet } from '../peers/sets';
import { kindWith, TenantConfig } from './support';

class Clock {}

@injectable()
class Client {
  constructor(readonly config: TenantConfig) {}
}

@injectable()
class Market {
  constructor(
    readonly config: TenantConfig,
    readonly client: Client,
    readonly clock: Clock,
  ) {}
}

let container: DependencyContainer;
beforeEach(() => {
  container = root.createChildContainer();
});

describe('configs', () => {
  it('reach the concrete and its transient dependencies', () => {
    const { resolve, tenant } = kindWith(Market);
    const value = tenant();
    expect(resolve(value).config).toBe(value.config);
    expect(resolve(value).client.config).toBe(value.config);
  });

  it('stay apart among a thousand values resolved at once, and leave the container as it was', async () => {
    const { resolveAsync, tenant } = kindWith(Market);
    container.registerSingleton(Clock);
    const keys = Array.from({ length: 1000 }, (_, index) => `key-${index}`);
    const markets = await Promise.all(keys.map((key) => resolveAsync(tenant(key), container)));
    expect(markets.map(({ client }) => client.config.apiKey)).toEqual(keys);
    expect(new Set(markets.map(({ clock }) => clock))).toEqual(new Set([container.resolve(Clock)]));
    expect([TenantConfig, Market, Client].filter((token) => container.isRegistered<object>(token, true))).toEqual([]);
  });

  it('win over one that the container has', () => {
    const { resolve, tenant } = kindWith(Market);
    container.registerInstance(TenantConfig, new TenantConfig('global'));
    expect(resolve(tenant('own'), container).client.config.apiKey).toBe('own');
  });

  it('reach a parameter typed as a base class of the config', () => {
    class TestnetConfig extends TenantConfig {}
    @Kind()
    abstract class Exchange {
      declare readonly [contract]?: Client;
    }
    @Variant(Exchange, { concrete: Client, config: TestnetConfig })
    class Testnet extends Exchange {
      readonly config = new TestnetConfig('test');
    }
    expect(seal(Exchange, { testnet: Testnet }).resolve(new Testnet()).config.apiKey).toBe('test');
  });

  it('reach classes behind tokens, aliases, factories, lists, transforms and delays', () => {
    class KeyOf {
      transform(config: TenantConfig, suffix: string): string {
        return config.apiKey + suffix;
      }
    }
    @injectable()
    class Wide {
      constructor(
        @inject('alias') readonly aliased: Client,
        @inject('factory') readonly made: Client,
        @injectAll('list') readonly list: Client[],
        @injectWithTransform(TenantConfig, KeyOf, '!') readonly key: string,
        @inject(delay(() => Client)) readonly delayed: Client,
      ) {}
    }
    const fixed = new Client(new TenantConfig('fixed'));
    container.register('class', Client).register('alias', { useToken: 'class' });
    container.register('factory', { useFactory: (from) => new Client(from.resolve(TenantConfig)) });
    container.register('list', Client).registerInstance('list', fixed);
    const { resolve, tenant } = kindWith(Wide);
    for (const key of ['a', 'b']) {
      const wide = resolve(tenant(key), container);
      const clients = [wide.aliased, wide.made, wide.delayed, ...wide.list];
      expect(clients.map(({ config }) => config.apiKey)).toEqual([key, key, key, key, 'fixed']);
      expect(wide.key).toBe(`${key}!`);
    }
  });
});

describe('scopes', () => {
  it('value keeps one concrete for each object and container', () => {
    const { resolve, tenant } = kindWith(Market);
    const value = tenant();
    expect(resolve(value)).toBe(resolve(value));
    expect(resolve(tenant())).not.toBe(resolve(value));
    expect(resolve(value, container)).not.toBe(resolve(value));
  });

  it('transient builds one for each call', () => {
    const { resolve, tenant } = kindWith(Market, 'transient');
    const value = tenant();
    expect(resolve(value)).not.toBe(resolve(value));
  });

  it('singleton keeps one for each container', () => {
    const { resolve, tenant } = kindWith(Clock, 'singleton');
    expect(resolve(tenant())).toBe(resolve(tenant()));
    expect(resolve(tenant(), container)).not.toBe(resolve(tenant()));
  });

  it('an inner and an outer kind give the same concrete', () => {
    @Kind()
    abstract class Outer {}
    @Kind()
    @Variant(Outer)
    abstract class Inner extends Outer {}
    @Variant(Inner, { concrete: Clock })
    class Leaf extends Inner {}
    const value = Object.freeze(new Leaf());
    expect(seal(Inner, { leaf: Leaf }).resolve(value)).toBe(seal(Outer, { leaf: Leaf }).resolve(value));
  });

  it("follow tsyringe's lifecycles for dependencies", () => {
    @injectable()
    class Pair {
      constructor(
        @inject('it') readonly first: object,
        @inject('it') readonly second: object,
      ) {}
    }
    const { resolve, tenant } = kindWith(Pair);
    const distinct = (register: (into: DependencyContainer) => void) => {
      const into = root.createChildContainer();
      register(into);
      const pairs = [resolve(tenant(), into), resolve(tenant(), into), into.resolve(Pair)];
      return new Set(pairs.flatMap(({ first, second }) => [first, second])).size;
    };
    const lifecycle = (lifecycle: Lifecycle) => distinct((into) => into.register('it', Clock, { lifecycle }));
    expect(lifecycle(Lifecycle.Transient)).toBe(6);
    expect(lifecycle(Lifecycle.ResolutionScoped)).toBe(3);
    expect(lifecycle(Lifecycle.ContainerScoped)).toBe(1);
    expect(lifecycle(Lifecycle.Singleton)).toBe(1);
    for (const caching of [instanceCachingFactory, instancePerContainerCachingFactory]) {
      expect(distinct((into) => into.register('it', { useFactory: caching(() => new Clock()) }))).toBe(1);
    }
  });
});

describe('a container that changes between calls', () => {
  it('is followed, in its parents and its lists too', () => {
    @injectable()
    class Listing {
      constructor(@injectAll('list') readonly list: number[]) {}
    }
    const [markets, listings] = [kindWith(Market), kindWith(Listing)];
    const child = container.registerInstance('list', 1).createChildContainer();
    markets.resolve(markets.tenant(), child);
    listings.resolve(listings.tenant(), child);
    container.registerSingleton(Clock).registerInstance('list', 2);
    expect(markets.resolve(markets.tenant(), child).clock).toBe(container.resolve(Clock));
    expect(listings.resolve(listings.tenant(), child).list).toEqual([1, 2]);
    container.registerSingleton(Client);
    expect(() => markets.resolve(markets.tenant(), child)).toThrow('Client is a singleton');
  });
});

describe('constructors', () => {
  it("may carry only Nest's decorators", () => {
    @Injectable()
    class Nested {
      @Inject('region') readonly region!: string;
      constructor(
        readonly config: TenantConfig,
        @Inject('url') readonly url: string,
        @Optional() @Inject('absent') readonly absent?: string,
      ) {}
    }
    container.registerInstance('url', 'u').registerInstance('region', 'eu');
    const { resolve, tenant } = kindWith(Nested);
    expect({ ...resolve(tenant('k'), container) }).toEqual({ config: { apiKey: 'k' }, url: 'u', region: 'eu' });
  });

  it('may be inherited, or replaced by one that takes other parameters', () => {
    class Heir extends Client {}
    class Fixed extends Client {
      constructor() {
        super(new TenantConfig('fixed'));
      }
    }
    @Injectable()
    class Base {
      constructor(@Inject('absent') readonly name: string) {}
    }
    @Injectable()
    class Derived extends Base {
      constructor(config: TenantConfig, @Inject(Clock) _clock: Clock) {
        super(config.apiKey);
      }
    }
    const [heirs, fixed, derived] = [kindWith(Heir), kindWith(Fixed), kindWith(Derived)];
    expect(heirs.resolve(heirs.tenant('k')).config.apiKey).toBe('k');
    expect(fixed.resolve(fixed.tenant('k')).config.apiKey).toBe('fixed');
    expect(derived.resolve(derived.tenant('k')).name).toBe('k');
  });

  // tsyringe has optional tokens from 4.9 on.
  (peerSet === 'oldest' ? it.skip : it)('keep their defaults, and get nothing for an optional token', () => {
    @injectable()
    class Patient {
      constructor(
        @inject('absent', { isOptional: true }) readonly one: unknown,
        @injectAll('absent', { isOptional: true }) readonly all: unknown[],
        readonly retries: number = 3,
      ) {}
    }
    const { resolve, tenant } = kindWith(Patient);
    expect({ ...resolve(tenant()) }).toStrictEqual({ one: undefined, all: [], retries: 3 });
  });

  it('get the value through @InjectVariant()', () => {
    class Aware {
      constructor(@InjectVariant() readonly value: object) {}
    }
    const { resolve, tenant } = kindWith(Aware);
    const value = tenant();
    expect(resolve(value).value).toBe(value);
  });

  it('may need each other through delay', () => {
    @injectable()
    class Hen {
      constructor(@inject(delay(() => Egg)) readonly egg: { hen: Hen; config: TenantConfig }) {}
    }
    @injectable()
    class Egg {
      constructor(
        readonly hen: Hen,
        readonly config: TenantConfig,
      ) {}
    }
    const { resolve, tenant } = kindWith(Hen);
    expect(resolve(tenant('k')).egg.hen.egg.config.apiKey).toBe('k');
  });
});

describe('concreteOf', () => {
  it('gives the class, and reads a lazy one no sooner', () => {
    const load = jest.fn(() => Clock);
    @Kind()
    abstract class Timer {}
    @Variant(Timer, { concrete: lazy(load) })
    class Wall extends Timer {}
    const { concreteOf } = seal(Timer, { wall: Wall });
    expect(load).not.toHaveBeenCalled();
    expect(concreteOf(new Wall())).toBe(Clock);
  });
});

describe('replacing a concrete', () => {
  class Fake extends Client {}

  it('touches one variant in one container, until it is undone', () => {
    const [one, other] = [kindWith(Client), kindWith(Client)];
    const undo = one.Providers.replaceConcrete(one.Tenant, Fake, container);
    expect(one.resolve(one.tenant('k'), container)).toStrictEqual(new Fake(new TenantConfig('k')));
    expect(one.resolve(one.tenant())).not.toBeInstanceOf(Fake);
    expect(other.resolve(other.tenant(), container)).not.toBeInstanceOf(Fake);
    undo();
    expect(one.resolve(one.tenant(), container)).not.toBeInstanceOf(Fake);
  });

  it('sets a singleton aside and brings it back', () => {
    class FakeClock {}
    const { Providers, Tenant, resolve, tenant } = kindWith(Clock, 'singleton');
    const real = resolve(tenant());
    const undo = Providers.replaceConcrete(Tenant, FakeClock);
    expect(resolve(tenant())).toBeInstanceOf(FakeClock);
    undo();
    expect(resolve(tenant())).toBe(real);
  });

  it('also works by registering a class or an instance under the concrete', () => {
    const { resolve, tenant } = kindWith(Client);
    container.register(Client, Fake);
    expect(resolve(tenant('k'), container)).toStrictEqual(new Fake(new TenantConfig('k')));
    const instance = new Fake(new TenantConfig());
    container.registerInstance(Client, instance);
    expect(resolve(tenant(), container)).toBe(instance);
  });
});

describe('another container', () => {
  it('needs only two methods', () => {
    const clock = new Clock();
    const providers = new Map<unknown, unknown>([[Clock, clock]]);
    const own: Container = { isRegistered: (token) => providers.has(token), resolve: (token) => providers.get(token) };
    const { resolve, tenant } = kindWith(Market);
    const market = resolve(tenant('k'), own);
    expect(market.clock).toBe(clock);
    expect(market.client.config.apiKey).toBe('k');
  });
});

describe('instantiateWith', () => {
  it('passes the leading arguments and injects the rest', () => {
    container.registerSingleton(Clock);
    const [config, client] = [new TenantConfig(), new Client(new TenantConfig())];
    const market = instantiateWith(Market, [config, client], container);
    expect(market.client).toBe(client);
    expect(market.clock).toBe(container.resolve(Clock));
  });

  it('refuses to invent a config', () => {
    kindWith(Market);
    expect(() => instantiateWith(Market, [new TenantConfig()])).toThrow(/Path: Market → Client → TenantConfig$/);
  });
});
