import { aliasTo, asClass, asFunction, asValue, createContainer } from 'awilix';
import { IsString } from 'class-validator';
import { InjectVariant, SetUp } from 'sealed-kinds';
import { inject } from 'tsyringe';
import { expectFault } from '../support/errors';
import { fromAwilix } from './adapters/awilix';
import { expectInManual, kindWith, TenantConfig } from './support';

class Clock {}

class Client {
  readonly config: TenantConfig;
  constructor({ config }: any) {
    this.config = config;
  }
}

/** Keeps the cradle, so that a test can ask it for anything. */
class Asking {
  constructor(readonly cradle: any) {}
}

const cradleIn = (scope: Parameters<typeof fromAwilix>[0], key = 'k') => {
  const { resolve, tenant } = kindWith(Asking);
  return resolve(tenant(key), fromAwilix(scope)).cradle;
};

it('runs the adapter that the manual shows', () => expectInManual('awilix'));

describe.each([true, false])('with strict: %s', (strict) => {
  it("gives destructured parameters each value's config, and shares singletons", () => {
    class Market {
      constructor({ config, variant, client, clock }: any) {
        Object.assign(this, { config, variant, client, clock });
      }
    }
    const root = createContainer({ strict }).register({ client: asClass(Client), clock: asClass(Clock).singleton() });
    const { resolve, tenant } = kindWith<any>(Market);
    const container = fromAwilix(root);
    for (const value of [tenant('a'), tenant('b')]) {
      const market = resolve(value, container);
      expect(market.config).toBe(value.config);
      expect(market.variant).toBe(value);
      expect(market.client.config).toBe(value.config);
      expect(market.clock).toBe(root.resolve('clock'));
    }
  });

  it("gives a concrete its scope's own instances", () => {
    const root = createContainer({ strict }).register({ clock: asClass(Clock).scoped() });
    const [north, south] = ['north', 'south'].map((firm) => root.createScope().register({ firm: asValue(firm) }));
    expect([cradleIn(north!).firm, cradleIn(south!).firm]).toEqual(['north', 'south']);
    expect(cradleIn(north!).clock).toBe(north!.resolve('clock'));
    expect(cradleIn(north!).clock).not.toBe(cradleIn(south!).clock);
  });

  it.each(['singleton', 'scoped'] as const)("keeps a value's config from a %s registration", (lifetime) => {
    const root = createContainer({ strict }).register({ client: asClass(Client)[lifetime]() });
    expectFault(() => cradleIn(root).client, 'RESOLVE_CONTAINER_FAILED', 'Path: Tenant → Asking → "client"');
  });
});

it('reads the names and defaults of classic parameters, and the properties of a resolver', () => {
  class Market {
    constructor(
      readonly tenantConfig: TenantConfig,
      readonly url: string,
      readonly retries = 3,
    ) {}
  }
  const root = createContainer({ injectionMode: 'CLASSIC' }).register({
    url: aliasTo('address'),
    address: asFunction((config: TenantConfig, host: string) => `${config.apiKey}@${host}`).inject(() => ({
      host: 'h',
    })),
  });
  const { resolve, tenant } = kindWith(Market);
  expect({ ...resolve(tenant('k'), fromAwilix(root)) }).toEqual({
    tenantConfig: { apiKey: 'k' },
    url: 'k@h',
    retries: 3,
  });
});

it("leaves the application's own `config` to the dependencies that ask for it", () => {
  const root = createContainer().register({ config: asValue('application'), inner: asClass(Asking) });
  const cradle = cradleIn(root);
  expect([cradle.config.apiKey, cradle.inner.cradle.config]).toEqual(['k', 'application']);
  expect(cradle.inner.cradle.tenantConfig).toBe(cradle.config);
});

it('follows the decorators of a class that names its tokens', () => {
  class Named {
    constructor(
      @InjectVariant() readonly value: object,
      @inject('client') readonly client: Client,
    ) {}
  }
  const { resolve, tenant } = kindWith(Named);
  const value = tenant();
  const named = resolve(value, fromAwilix(createContainer().register({ client: asClass(Client) })));
  expect([named.value, named.client.config]).toEqual([value, value.config]);
});

it('sets a concrete up, and disposes of it', async () => {
  const log: string[] = [];
  class Socket extends Client {
    @SetUp() async open() {
      log.push(`open ${this.config.apiKey}`);
    }
    dispose() {
      log.push('closed');
    }
  }
  const { Providers, resolve, resolveAsync, tenant } = kindWith(Socket);
  const [value, container] = [tenant('k'), fromAwilix(createContainer())];
  expectFault(() => resolve(value, container), 'RESOLVE_NEEDS_ASYNC', 'Socket');
  await resolveAsync(value, container);
  await Providers.release(value, container);
  expect(log).toEqual(['open k', 'closed']);
});

it('shows the path to a missing name, a cycle, an empty config and a factory that keeps a config', () => {
  class SmtpConfig {
    @IsString() host!: string;
  }
  let kept: Client | undefined;
  const root = createContainer().register({
    hen: asFunction(({ egg }) => egg),
    egg: asFunction(({ hen }) => hen),
    smtp: asClass(SmtpConfig),
    sharedSmtp: asClass(SmtpConfig).singleton(),
    keeping: asFunction((cradle) => (kept ??= new Client(cradle))),
  });
  const cradle = cradleIn(root);
  expectFault(() => cradle.absent, 'RESOLVE_MISSING_PROVIDER', 'Asking → "absent"');
  expectFault(() => cradle.hen, 'RESOLVE_CIRCULAR', '"hen" → "egg" → "hen"');
  expectFault(() => cradle.smtp, 'RESOLVE_MISSING_CONFIG', '"smtp" → SmtpConfig');
  expectFault(() => cradle.sharedSmtp, 'RESOLVE_MISSING_CONFIG', '"sharedSmtp" → SmtpConfig');
  expect(cradle.keeping.config.apiKey).toBe('k');
  expectFault(() => cradleIn(root, 'other').keeping, 'RESOLVE_CAPTURED_CONFIG', '"keeping"');
});
