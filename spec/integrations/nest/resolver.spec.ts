import { EventEmitter, once } from 'node:events';
import { setImmediate as tick } from 'node:timers/promises';
import {
  Controller,
  type ExecutionContext,
  Get,
  Inject,
  Injectable,
  Module,
  Param,
  Scope,
  UseGuards,
} from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { type Class, SetUp } from 'sealed-kinds';
import { KindModule, KindResolver } from 'sealed-kinds/nest';
import {
  binance,
  BinanceConfig,
  BinanceMarket,
  Database,
  DatabaseModule,
  Exchanges,
  exchangesWith,
  log,
} from './exchanges';
import { start } from './support';

const tenant = (key: string) => Exchanges.decode(binance(key));
const cached = tenant('cached');
const gate = new EventEmitter();

@Injectable({ scope: Scope.REQUEST })
class Caller {
  constructor(@Inject(REQUEST) readonly request: { url: string }) {}
}
@Module({ providers: [Caller], exports: [Caller] })
class CallerModule {}

@Injectable()
class CallerAware {
  constructor(readonly caller: Caller) {}
}
const CallerAwares = exchangesWith(CallerAware);

@Injectable()
class TenantGuard {
  constructor(private readonly resolver: KindResolver) {}
  async canActivate(context: ExecutionContext) {
    await this.resolver.resolve(Exchanges, cached);
    return context.switchToHttp().getRequest().params.pass === 'yes';
  }
}

@Controller()
class Quotes {
  constructor(private readonly resolver: KindResolver) {}

  @Get('tenant/:key') async quote(@Param('key') key: string) {
    const market = await this.resolver.resolve(Exchanges, tenant(key));
    await tick();
    return market.config.apiKey;
  }
  @Get('guarded/:pass') @UseGuards(TenantGuard) async guarded() {
    await Promise.all([this.resolver.resolve(Exchanges, cached), this.resolver.resolve(Exchanges, cached)]);
  }
  @Get('failing') async failing() {
    await this.resolver.resolve(Exchanges, cached);
    throw new Error('failed');
  }
  @Get('slow') async slow() {
    await this.resolver.resolve(Exchanges, cached);
    const opened = once(gate, 'open');
    gate.emit('waiting');
    await opened;
    log.push('handler done');
  }
  @Get('caller') async caller() {
    return (await this.resolver.resolve(CallerAwares, CallerAwares.decode(binance('k1')))).caller.request.url;
  }
}

@Controller()
class ScopedQuotes {
  constructor(
    private readonly resolver: KindResolver,
    private readonly caller: Caller,
  ) {}
  @Get('same') async same() {
    const { caller } = await this.resolver.resolve(CallerAwares, CallerAwares.decode(binance('k1')));
    return { same: caller === this.caller };
  }
}

async function serve() {
  const imports = [KindModule.forResolver({ imports: [DatabaseModule, CallerModule] }), CallerModule];
  const started = await start({ imports, controllers: [Quotes, ScopedQuotes] }, (app) => app.setGlobalPrefix('api'));
  log.splice(0);
  return { ...started, resolver: started.app.get(KindResolver) };
}

const lifeOf = (key: string) => ['set up', 'init', 'destroy', 'dispose'].map((step) => `${step} ${key}`);

async function until(line: string, times = 1) {
  while (log.filter((logged) => logged === line).length < times) await tick();
}

describe('in a request', () => {
  it('tenants that call at once each get their own config', async () => {
    const { http } = await serve();
    const keys = Array.from({ length: 50 }, (_, index) => `key${index}`);
    const answers = await Promise.all(keys.map((key) => http.get(`/api/tenant/${key}`)));
    expect(answers.map(({ text }) => text)).toEqual(keys);
    for (const key of keys) await until(`dispose ${key}`);
    expect(log.sort()).toEqual(keys.flatMap(lifeOf).sort());
  });

  it.each([
    ['guarded/yes', 200],
    ['guarded/no', 403],
    ['failing', 500],
  ])('%s builds one concrete for a value, and stops it at the end', async (path, status) => {
    const { http } = await serve();
    await http.get(`/api/${path}`).expect(status);
    await until('dispose cached');
    expect(log).toEqual(lifeOf('cached'));
  });

  it("the end of one does not stop another's concrete of the same value", async () => {
    const { http } = await serve();
    const waiting = once(gate, 'waiting');
    const slow = http.get('/api/slow').then();
    await waiting;
    await http.get('/api/guarded/yes');
    await until('dispose cached');
    gate.emit('open');
    await slow;
    await until('dispose cached', 2);
    expect(log).toEqual([
      'set up cached',
      'init cached',
      ...lifeOf('cached'),
      'handler done',
      'destroy cached',
      'dispose cached',
    ]);
  });

  it('a client that hangs up does not take the concrete from the running handler', async () => {
    const { app, http } = await serve();
    const [incoming, waiting] = [once(app.getHttpServer(), 'request'), once(gate, 'waiting')];
    const call = http.get('/api/slow');
    call.then().catch(() => undefined);
    const [[, response]] = await Promise.all([incoming, waiting]);
    const closed = once(response, 'close');
    call.abort();
    await closed;
    await tick();
    gate.emit('open');
    await until('dispose cached');
    expect(log.slice(2)).toEqual(['handler done', 'destroy cached', 'dispose cached']);
  });

  it("a concrete gets that request's scoped providers", async () => {
    const { http } = await serve();
    await http.get('/api/caller?a').expect('/api/caller?a');
    await http.get('/api/caller?b').expect('/api/caller?b');
    await http.get('/api/same').expect({ same: true });
  });
});

describe('outside a request', () => {
  it('a concrete lasts until it is released, or until shutdown', async () => {
    const { app, close, resolver } = await serve();
    const [first, second] = [tenant('k1'), tenant('k2')];
    const market = await resolver.resolve(Exchanges, first);
    expect(market.database).toBe(app.get(Database));
    expect(await resolver.resolve(Exchanges, first)).toBe(market);
    await Promise.all([resolver.release(first), resolver.release(first)]);
    await resolver.resolve(Exchanges, second);
    await close();
    expect(log).toEqual([...lifeOf('k1'), ...lifeOf('k2'), 'database down']);
  });

  it('the scopes transient and singleton hold', async () => {
    const { resolver } = await serve();
    const distinct = async (scope: 'transient' | 'singleton') => {
      const kind = exchangesWith(class Plain {}, scope);
      const [one, other] = [1, 2].map(() => Object.assign(new kind.variants.binance(), { config: {} }));
      return new Set(await Promise.all([one!, one!, other!].map((value) => resolver.resolve(kind, value)))).size;
    };
    expect([await distinct('transient'), await distinct('singleton')]).toEqual([3, 1]);
  });

  it('a failed set-up is stopped and not kept', async () => {
    let failures = 1;
    class Flaky {
      @SetUp() async connect() {
        if (failures-- > 0) throw new Error('refused');
      }
      dispose() {
        log.push('disposed');
      }
    }
    const { resolver } = await serve();
    const kind = exchangesWith(Flaky);
    const value = kind.decode(binance('k1'));
    await expect(resolver.resolve(kind, value)).rejects.toThrow('refused');
    expect(log).toEqual(['disposed']);
    expect(await resolver.resolve(kind, value)).toBeInstanceOf(Flaky);
  });

  it('a request-scoped provider and plain data are refused', async () => {
    const { resolver } = await serve();
    await expect(resolver.resolve(CallerAwares, CallerAwares.decode(binance('k1')))).rejects.toMatchObject({
      code: 'RESOLVE_NEEDS_REQUEST',
    });
    await expect(resolver.resolve(Exchanges, {})).rejects.toMatchObject({ code: 'VALUE_PLAIN_OBJECT' });
  });
});

describe("the resolver's container", () => {
  it("gives a handle's own calls Nest's providers", async () => {
    const { app, resolver } = await serve();
    const market: BinanceMarket = await Exchanges.resolveAsync(tenant('k1'), resolver.container);
    expect(market.database).toBe(app.get(Database));
  });

  it('lets one call check every variant', async () => {
    Exchanges.checkConcretes((await serve()).resolver.container);
    const { app } = await start({ imports: [KindModule.forResolver()] });
    expect(() => Exchanges.checkConcretes(app.get(KindResolver).container)).toThrow(
      'Binance → BinanceMarket → Database',
    );
  });

  it('lets a test replace a concrete in one application', async () => {
    @Injectable()
    class Fake {
      constructor(readonly config: BinanceConfig) {}
    }
    const [one, other] = [(await serve()).resolver, (await serve()).resolver];
    Exchanges.replaceConcrete(Exchanges.variants.binance, Fake as Class, one.container);
    expect(await one.resolve(Exchanges, cached)).toBeInstanceOf(Fake);
    expect(await other.resolve(Exchanges, cached)).toBeInstanceOf(BinanceMarket);
  });
});
