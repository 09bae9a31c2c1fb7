import { forwardRef, Global, Inject, Injectable, Module, Optional, Scope } from '@nestjs/common';
import { INQUIRER, REQUEST } from '@nestjs/core';
import { Test } from '@nestjs/testing';
import { type Class, InjectVariant } from 'sealed-kinds';
import { KindModule, type KindModuleOptions, KindResolver } from 'sealed-kinds/nest';
import { inject, injectable, injectAll } from 'tsyringe';
import { helpers } from '../../concrete/helpers';
import {
  binance,
  BinanceConfig,
  BinanceMarket,
  Database,
  DatabaseModule,
  Exchanges,
  exchangesWith,
  log,
  PaperMarket,
} from './exchanges';
import { start } from './support';

const options = { kind: Exchanges, provide: 'market', value: binance('k1'), imports: [DatabaseModule] };

function startWith(overrides: Partial<KindModuleOptions> = {}) {
  return start({ imports: [KindModule.register({ ...options, ...overrides })] });
}

async function build<T>(concrete: Class<T>, imports: KindModuleOptions['imports'] = [DatabaseModule]): Promise<T> {
  return (await startWith({ kind: exchangesWith(concrete), imports })).app.get('market');
}

function moduleOf(...providers: any[]) {
  return { module: class Providers {}, providers, exports: providers };
}

describe('KindModule.register', () => {
  it("provides the concrete with its config and Nest's own providers, and builds no other", async () => {
    @Injectable()
    class Desk {
      constructor(@Inject('market') readonly market: BinanceMarket) {}
    }
    const { app } = await start({ imports: [KindModule.register(options)], providers: [Desk] });
    const { market } = app.get(Desk);
    expect(market).toBeInstanceOf(BinanceMarket);
    expect(market.config).toBeInstanceOf(BinanceConfig);
    expect(market.database).toBe(app.get(Database));
    expect(log).not.toContain('paper built');
  });

  it('does not need the providers of the variants that it does not build', async () => {
    const { app } = await startWith({ value: { type: 'paper' }, imports: [] });
    expect(app.get('market')).toBeInstanceOf(PaperMarket);
  });

  it('runs each hook once, inside the life of its dependencies', async () => {
    const { close } = await startWith();
    // Nest 11 calls the hooks of one module's providers at once.
    expect([log.shift(), log.splice(0).sort()]).toEqual(['database up', ['init k1', 'set up k1']]);
    await close();
    expect([log.slice(0, 2).sort(), ...log.slice(2)]).toEqual([['destroy k1', 'dispose k1'], 'database down']);
  });

  it('takes a variant as its value', async () => {
    const value = Exchanges.expect(Exchanges.decode(binance('k2')), Exchanges.variants.binance);
    expect((await startWith({ value })).app.get('market').config).toBe(value.config);
  });

  it('provides the same kind twice, under two tokens', async () => {
    const second = KindModule.register({ ...options, provide: BinanceMarket, value: binance('k2') });
    const { app } = await start({ imports: [KindModule.register(options), second] });
    expect([app.get('market').config.apiKey, app.get(BinanceMarket).config.apiKey]).toEqual(['k1', 'k2']);
  });

  it.each([
    ['plain data', binance('§')],
    ['a variant', Object.assign(new Exchanges.variants.binance(), { config: { apiKey: '§' } })],
  ])('stops start-up with the path of a bad config in %s', async (_, value) => {
    const error = await startWith({ value }).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'DecodeError', issues: [{ path: ['config', 'apiKey'], code: 'minLength' }] });
    expect(error.message).toMatch(/cannot provide "market".*\n {2}- config\.apiKey: apiKey must be longer/);
    expect(error.message).not.toContain('§');
  });

  it('can be overridden in a testing module', async () => {
    const builder = Test.createTestingModule({ imports: [KindModule.register(options)] });
    const module = await (await builder.overrideProvider('market').useValue('fake').compile()).init();
    expect(module.get('market')).toBe('fake');
    await module.close();
    expect(log).toEqual(['database up', 'database down']);
  });
});

describe('KindModule.registerAsync', () => {
  it('takes its value from a factory, and can coerce it', async () => {
    const environment = moduleOf({ provide: 'env', useFactory: async () => ({ KEY: 'k3', RETRIES: '5' }) });
    const registration = KindModule.registerAsync({
      kind: Exchanges,
      provide: 'market',
      imports: [environment, DatabaseModule],
      inject: ['env'],
      useFactory: async (env) => ({ type: 'binance', config: { apiKey: env.KEY, retries: env.RETRIES } }),
      coerce: true,
    });
    const { app } = await start({ imports: [registration] });
    expect(app.get('market').config).toEqual({ apiKey: 'k3', retries: 5 });
  });

  it('points to the resolver where the factory depends on the request', async () => {
    const registration = KindModule.registerAsync({ ...options, inject: [REQUEST], useFactory: () => binance('k1') });
    await expect(start({ imports: [registration] })).rejects.toMatchObject({ code: 'RESOLVE_NEEDS_REQUEST' });
  });
});

describe("a concrete's dependencies", () => {
  it('may be tokens, properties, optional, transient, global, re-exported or slow to build', async () => {
    @Injectable({ scope: Scope.TRANSIENT })
    class Logger {
      constructor(@Inject(INQUIRER) readonly owner: object) {}
    }
    @Global()
    @Module({ providers: [{ provide: 'region', useValue: 'eu' }], exports: ['region'] })
    class Everywhere {}
    @Module({ imports: [DatabaseModule, Everywhere], exports: [DatabaseModule] })
    class Core {}
    @Injectable()
    class Rich {
      @Inject('region') readonly region!: string;
      constructor(
        @InjectVariant() readonly value: { config: BinanceConfig },
        @Inject('slow') readonly slow: string,
        @Optional() @Inject('absent') readonly absent: unknown,
        readonly logger: Logger,
        readonly database: Database,
      ) {}
    }
    const slow = { provide: 'slow', useFactory: () => new Promise((resolve) => setTimeout(resolve, 10, 'ready')) };
    const rich = await build(Rich, [Core, moduleOf(Logger, slow)]);
    expect(rich).toMatchObject({ value: { config: { apiKey: 'k1' } }, slow: 'ready', absent: undefined, region: 'eu' });
    expect(rich.logger.owner.constructor).toBe(Rich);
    expect(rich.database).toBeInstanceOf(Database);
  });

  it("may be named with tsyringe's @inject, though not with @injectAll", async () => {
    @injectable()
    class Portable {
      constructor(@inject(Database) readonly database: unknown) {}
    }
    @injectable()
    class Listing {
      constructor(@injectAll(Database) readonly all: unknown[]) {}
    }
    expect((await build(Portable)).database).toBeInstanceOf(Database);
    await expect(build(Listing)).rejects.toMatchObject({ code: 'RESOLVE_TSYRINGE_ONLY' });
  });

  it('are built, started and stopped with it where they need the config too', async () => {
    @Injectable()
    class Facade {
      constructor(readonly market: BinanceMarket) {}
    }
    const { app, close } = await startWith({ kind: exchangesWith(Facade) });
    expect(app.get('market').market.config.apiKey).toBe('k1');
    await close();
    expect(log).toEqual(['database up', 'set up k1', 'init k1', 'destroy k1', 'dispose k1', 'database down']);
  });

  it('stop start-up with the path where no import exports one', async () => {
    const hidden = { module: class Hidden {}, providers: [Database] };
    await expect(build(BinanceMarket, [hidden])).rejects.toMatchObject({
      code: 'RESOLVE_MISSING_PROVIDER',
      message: expect.stringMatching(/`imports`[^]*Path: Binance → BinanceMarket → Database$/),
    });
  });

  it('stop start-up where one is request-scoped', async () => {
    @Injectable()
    class PerRequest {
      constructor(@Inject(REQUEST) readonly request: unknown) {}
    }
    await expect(build(PerRequest)).rejects.toMatchObject({ code: 'RESOLVE_NEEDS_REQUEST' });
  });

  it('stop start-up with the path where one needs a request-scoped provider', async () => {
    @Injectable()
    class Audited {
      constructor(@Inject('audit') readonly audit: unknown) {}
    }
    const audit = { provide: 'audit', inject: [REQUEST], useFactory: () => ({}) };
    await expect(build(Audited, [moduleOf(audit)])).rejects.toMatchObject({
      code: 'RESOLVE_NEEDS_REQUEST',
      message: expect.stringContaining('Path: Binance → Audited → "audit" → "REQUEST"'),
    });
  });

  it.each(helpers)('may be a class of data that is no config: %p', async (helper) => {
    @Injectable()
    class Pager {
      constructor(@Inject(helper) readonly given: unknown) {}
    }
    const imports = [moduleOf(helper)];
    expect((await build(Pager, imports)).given).toBeInstanceOf(helper);
    const { app } = await start({ imports: [KindModule.forResolver({ imports })] });
    expect(() => exchangesWith(Pager).checkConcretes(app.get(KindResolver).container)).not.toThrow();
  });

  it('may not hold a config that Nest has constructed empty', async () => {
    @Injectable()
    class Facade {
      constructor(readonly market: BinanceMarket) {}
    }
    const providers = [BinanceMarket, BinanceConfig, Database];
    const imports = [{ module: class Markets {}, providers, exports: [BinanceMarket] }];
    const path = 'Path: Binance → Facade → BinanceMarket → BinanceConfig';
    await expect(build(Facade, imports)).rejects.toMatchObject({
      code: 'RESOLVE_MISSING_CONFIG',
      message: expect.stringContaining(path),
    });
    const { app } = await start({ imports: [KindModule.forResolver({ imports })] });
    expect(() => exchangesWith(Facade).checkConcretes(app.get(KindResolver).container)).toThrow(path);
  });

  describe('that need the concrete in turn', () => {
    function startCycle(token: unknown) {
      @Injectable()
      class Audit {
        constructor(@Inject(token as string) readonly market: unknown) {}
      }
      @Injectable()
      class Audited {
        constructor(readonly audit: Audit) {}
      }
      return startWith({ kind: exchangesWith(Audited), imports: [moduleOf(Audit)], global: true });
    }

    it('stop start-up with the path, where Nest would wait for ever', async () => {
      await expect(startCycle('market')).rejects.toThrow('Path: Binance → Audited → Audit → "market"');
    });

    it('stop start-up where they are another registered concrete', async () => {
      const needing = (provide: string, other: string) => {
        @Injectable()
        class Needy {
          constructor(@Inject(other) readonly needed: unknown) {}
        }
        return KindModule.register({ ...options, kind: exchangesWith(Needy), provide, global: true });
      };
      await expect(start({ imports: [needing('a', 'b'), needing('b', 'a')] })).rejects.toMatchObject({
        code: 'RESOLVE_CIRCULAR',
        message: expect.stringContaining('Path: Binance → Needy → "a" → "b"'),
      });
    });

    it('work with forwardRef', async () => {
      const market = (await startCycle(forwardRef(() => 'market'))).app.get('market');
      expect(market.audit.market).toBe(market);
    });
  });
});
