import { product, SetUp } from 'sealed-kinds';
import { container, inject, injectable } from 'tsyringe';
import { expectFault } from './support/errors';
import { declareKind } from './support/kinds';
import { Draft, Orders, Paid } from './support/orders';
import {
  BinanceConfig,
  Exchanges,
  Hold,
  type Market,
  MomentumConfig,
  Paper,
  type Signal,
  Strategies,
} from './support/trading';

const Systems = product(Exchanges, Strategies);
const binance = Exchanges.from(new BinanceConfig('key'));
const momentum = Strategies.from(new MomentumConfig(20));

it('lists the combinations', () => {
  expect(Systems.combinations().map(String)).toEqual([
    'binance,momentum',
    'binance,hold',
    'paper,momentum',
    'paper,hold',
  ]);
});

it('calls the arm of the combination with every value', () => {
  const pairs = [
    [binance, momentum],
    [binance, new Hold()],
    [new Paper(), momentum],
  ] as const;
  const results = pairs.map((pair) =>
    Systems.match(pair, {
      binance: { momentum: (a, b) => `${a.config.apiKey} ${b.config.days}`, _: (_a, b) => b },
      _: (a, b) => [a, b],
    }),
  );
  expect(results).toEqual(['key 20', new Hold(), [new Paper(), momentum]]);
});

it('matches five kinds, with a table under _', () => {
  const Five = product(Orders, Orders, Orders, Orders, Orders);
  const draft = new Draft();
  const arms = { _: { _: { draft: { _: { paid: (...values: any[]) => values[4].cents } } } } };
  expect(Five.match([draft, draft, draft, draft, new Paid(7)], arms as any)).toBe(7);
  expect(Five.combinations()).toHaveLength(243);
});

it('explains arms and values that no compiler saw', () => {
  const { match, resolve } = Systems as any;
  expectFault(
    () => match([binance, momentum], { binance: {} }),
    'ARM_MISSING',
    '(Exchange, Strategy)',
    '"binance" with "momentum"',
  );
  expectFault(() => match([binance, momentum], { binance: 5 }), 'ARM_INVALID', 'is a number');
  expectFault(() => match([momentum, binance], {}), 'VALUE_NOT_A_VARIANT', 'a variant of Strategy');
  expectFault(() => match([binance], {}), 'PRODUCT_VALUES', 'an array of 2 values but was given 1');
  expectFault(() => resolve(binance, momentum), 'PRODUCT_VALUES', 'an instance of Binance');
  expectFault(() => (product as any)(Orders), 'PRODUCT_SIZE', 'two to five');
  expectFault(() => (product as any)(...Array(6).fill(Orders)), 'PRODUCT_SIZE', 'given 6');
});

it('resolves every concrete with its own config', () => {
  const [market, signal] = Systems.resolve([binance, momentum]);
  expect([market.quote(), signal.window()]).toEqual(['binance:key', 20]);
});

it('builds a class from the concretes and the container', () => {
  @injectable()
  class TradingSystem {
    constructor(
      readonly market: Market,
      readonly signal: Signal,
      @inject('desk') readonly desk: string,
    ) {}
  }
  const desk = container.createChildContainer().register('desk', { useValue: 'Lisbon' });
  const system = Systems.build(TradingSystem, [binance, momentum], desk);
  expect([system.market.quote(), system.signal.window(), system.desk]).toEqual(['binance:key', 20, 'Lisbon']);
});

it('keeps apart two configs of one class', () => {
  const markets = product(Exchanges, Exchanges).resolve([binance, Exchanges.from(new BinanceConfig('other'))]);
  expect(markets.map((market) => market.quote())).toEqual(['binance:key', 'binance:other']);
});

it('awaits the set-up of each concrete', async () => {
  class Feed {
    ready = false;
    @SetUp() async connect() {
      this.ready = await Promise.resolve(true);
    }
  }
  class Desk {
    readonly wasReady: boolean;
    constructor(_market: Market, feed: Feed) {
      this.wasReady = feed.ready;
    }
  }
  const feeds = declareKind({ live: { concrete: Feed } });
  const desk = await product(Exchanges, feeds.seal()).buildAsync(Desk as any, [binance, new feeds.classes.live()]);
  expect(desk).toEqual({ wasReady: true });
});

it('awaits the set-up of the class that it builds', async () => {
  class Desk {
    open = false;
    @SetUp() async unlock() {
      this.open = await Promise.resolve(true);
    }
  }
  expect(await Systems.buildAsync(Desk, [binance, momentum])).toEqual({ open: true });
  expectFault(() => Systems.build(Desk, [binance, momentum]), 'RESOLVE_NEEDS_ASYNC', 'Use buildAsync()');
});
