import { IsInt, IsOptional, IsString } from 'class-validator';
import { type Class, type Container, Kind, seal, SetUp, Variant } from 'sealed-kinds';
import {
  container as root,
  type DependencyContainer,
  inject,
  injectable,
  instanceCachingFactory,
  instancePerContainerCachingFactory,
  Lifecycle,
} from 'tsyringe';
import { expectFault } from '../support/errors';
import { expectRefusal, kindWith, taking, TenantConfig } from './support';

const code = 'RESOLVE_MISSING_CONFIG';

class SmtpConfig {
  @IsString() host!: string;
  @IsInt() port = 25;
}
class Defaults {
  @IsInt() retries = 3;
}
class Undecorated {
  host!: string;
}

let container: DependencyContainer;
beforeEach(() => {
  container = root.createChildContainer();
});

function build(concrete: Class, from: Container = container): any {
  const { resolve, tenant } = kindWith(concrete);
  return resolve(tenant('k'), from);
}

describe('a `config` option that does not fit the constructor', () => {
  class WithDefaults extends TenantConfig {
    @IsString() region = 'eu';
  }

  it.each([SmtpConfig, WithDefaults])('is refused with the path: %p', (config) => {
    expectRefusal(taking(config), container, code, `The config of Tenant is TenantConfig`);
    expectRefusal(taking(taking(config)), container, code, `Tenant → Taking → Taking → ${config.name}`);
  });

  it('is refused where the constructor asks for a subclass of the config', () => {
    class Narrower extends TenantConfig {
      @IsString() region!: string;
    }
    expectRefusal(taking(Narrower), container, code, 'Taking → Narrower');
  });

  it('is found without a value where the variant has no config at all', () => {
    @Kind()
    abstract class Channel {}
    @Variant(Channel, { concrete: taking(SmtpConfig) })
    class Mail extends Channel {}
    expectFault(
      () => seal(Channel, { mail: Mail }).checkConcretes(),
      code,
      'Add `config: SmtpConfig` to @Variant on Mail',
    );
  });
});

describe("a validated class beside the value's config", () => {
  it('is refused where it would be empty, registered or not', () => {
    const concrete = taking(TenantConfig, SmtpConfig);
    expectRefusal(concrete, container, code, 'Taking → SmtpConfig');
    expectRefusal(concrete, container.register(SmtpConfig, SmtpConfig), code, 'Taking → SmtpConfig');
    expectRefusal(concrete, container.registerSingleton(SmtpConfig), code, 'Taking → SmtpConfig');
    container.register(SmtpConfig, SmtpConfig).registerSingleton('pool', taking(SmtpConfig));
    expectRefusal(taking(TenantConfig, 'pool'), container, code, '"pool" → Taking → SmtpConfig');
  });

  it('is taken where it has defaults, fills itself, or was filled', async () => {
    class Loading extends SmtpConfig {
      @SetUp() async load() {
        this.host = 'loaded';
      }
    }
    container.registerSingleton('smtp', SmtpConfig).resolve<SmtpConfig>('smtp').host = 'filled';
    const { resolveAsync, tenant } = kindWith(taking(TenantConfig, Defaults, Undecorated, Loading, 'smtp'));
    const { taken } = await resolveAsync(tenant(), container);
    expect(taken.slice(1)).toMatchObject([{ retries: 3 }, {}, { host: 'loaded' }, { host: 'filled' }]);
  });
});

describe('a service that only looks like a config', () => {
  it('is taken where it reads optional settings for itself, and none is set', () => {
    class Environment {
      @IsOptional() @IsString() proxy = process.env.NO_SUCH_PROXY;
    }
    expect(build(taking(TenantConfig, Environment)).taken[1]).toBeInstanceOf(Environment);
    expect(build(taking('env'), container.registerSingleton('env', Environment)).taken[0]).toBeInstanceOf(Environment);
  });

  it('is taken once its defaults have values, though it was refused before', () => {
    let host: string | undefined = undefined;
    class Environment {
      @IsString() host = host;
    }
    const concrete = taking(TenantConfig, Environment);
    expectRefusal(concrete, container, code, 'Taking → Environment');
    host = 'smtp';
    expect(build(concrete).taken[1]).toEqual({ host: 'smtp' });
  });

  it('is taken where it is registered and has no validators, though nothing asks for the config', () => {
    container.register(Undecorated, Undecorated, { lifecycle: Lifecycle.ResolutionScoped });
    expect(build(taking(Undecorated)).taken[0]).toBeInstanceOf(Undecorated);
  });
});

describe('an empty config in what was built unwatched', () => {
  class Client {
    constructor(readonly config: SmtpConfig) {}
  }
  @injectable()
  class Pool {
    constructor(@inject('inner') readonly client: Client) {}
  }
  const client = () => new Client(container.resolve(SmtpConfig));
  const registrations = {
    'a factory that closes over the container': () => container.register('it', { useFactory: client }),
    'a factory that has cached it before': () =>
      container.register('it', { useFactory: instancePerContainerCachingFactory(client) }).resolve('it'),
    'a singleton that was built before': () =>
      container.register('inner', { useFactory: client }).registerSingleton('it', Pool).resolve('it'),
  };

  it.each(Object.entries(registrations))('is refused each time: %s', (_, register) => {
    class Settings extends SmtpConfig {
      url(): string {
        return `smtp://${this.host}`;
      }
    }
    @Kind()
    abstract class Channel {}
    @Variant(Channel, { concrete: taking('it'), config: Settings })
    class Mail extends Channel {}
    const Channels = seal(Channel, { mail: Mail });
    container.register(SmtpConfig, Settings);
    register();
    for (const mail of [new Mail(), new Mail()]) {
      expectFault(() => Channels.resolve(mail, container), code, '"it" → Settings');
    }
  });
});

describe.each([
  [TenantConfig, 'RESOLVE_CAPTURED_CONFIG'],
  [SmtpConfig, code],
] as [Class, string][])('a factory that is given the real container, and asks for %p', (config, code) => {
  const ask = (from: DependencyContainer) => ({ made: from.resolve(taking(config)) });
  const registrations = {
    'caches for each container': () =>
      container.register('it', { useFactory: instancePerContainerCachingFactory(ask) }),
    'a singleton depends on': () =>
      container.register('inner', { useFactory: ask }).registerSingleton('it', taking('inner')),
    'caches, and a singleton depends on': () =>
      container.register('inner', { useFactory: instanceCachingFactory(ask) }).registerSingleton('it', taking('inner')),
  };

  it.each(Object.entries(registrations))('is refused each time: one that %s', (_, register) => {
    register();
    const { Providers, resolve, tenant } = kindWith(taking('it'));
    const path = `Taking → ${config.name}`;
    expectFault(() => Providers.checkConcretes(container, { buildShared: true }), code, path);
    for (const value of [tenant(), tenant()]) expectFault(() => resolve(value, container), code, path);
    expect(Object.hasOwn(container, 'resolve')).toBe(false);
  });
});

it('checkConcretes runs a shared factory only when asked to, and never builds the concrete', () => {
  const [factory, built] = [jest.fn(() => ({})), jest.fn()];
  class Counting {
    constructor(@inject('it') _it: unknown) {
      built();
    }
  }
  container.register('it', { useFactory: instancePerContainerCachingFactory(factory) });
  const { Providers } = kindWith(Counting);
  Providers.checkConcretes(container);
  expect(factory).not.toHaveBeenCalled();
  Providers.checkConcretes(container, { buildShared: true });
  expect([factory.mock.calls.length, built.mock.calls.length]).toEqual([1, 0]);
});

describe('a container that binds classes by itself', () => {
  const binding: Container = {
    isRegistered: (token) => typeof token === 'function' || container.isRegistered(token),
    resolve: (token) => container.resolve(token),
  };

  it.each([TenantConfig, SmtpConfig])('cannot give a concrete or its dependency an empty %p', (config) => {
    expectRefusal(taking(taking(config)), binding, code, `Tenant → Taking → Taking → ${config.name}`);
  });

  it('cannot do so behind a token either', () => {
    const concrete = taking('it');
    const tokens: Container = { ...binding, isRegistered: (token) => token !== concrete };
    container.register('it', taking(TenantConfig));
    expectFault(() => build(concrete, tokens), code, '"it" → Taking → TenantConfig');
  });

  it('provides whatever needs no config', () => {
    class Clock {}
    container.registerSingleton(Clock);
    expect(build(taking(Clock, Defaults), binding).taken).toEqual([container.resolve(Clock), { retries: 3 }]);
  });
});
