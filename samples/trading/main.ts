// Exchanges by strategies: configuration picks one of each, and the pair makes a trading system.
import { product } from 'sealed-kinds';
import { Exchanges, type Market } from './exchanges.js';
import { type Adviser, Strategies } from './strategies.js';

class TradingSystem {
  constructor(
    private readonly market: Market,
    private readonly adviser: Adviser,
  ) {}

  decide(): string {
    return `${this.adviser.advise(this.market.prices())} on ${this.market.name}`;
  }
}

const Systems = product(Exchanges, Strategies);

const desks = [
  {
    exchange: { type: 'binance', config: { apiKey: 'demo-key-1234' } },
    strategy: { type: 'momentum', config: { window: 3 } },
  },
  { exchange: { type: 'binance', config: { apiKey: 'demo-key-5678' } }, strategy: { type: 'hold' } },
  { exchange: { type: 'paper', config: { start: 50 } }, strategy: { type: 'momentum', config: { window: 2 } } },
];

for (const desk of desks) {
  const choice = [Exchanges.decode(desk.exchange), Strategies.decode(desk.strategy)] as const;
  const risk = Systems.match(choice, {
    binance: { momentum: (_exchange, { config }) => `high, over ${config.window} days`, hold: () => 'low' },
    paper: () => 'none',
  });
  console.log(`${Systems.build(TradingSystem, choice).decide()}; risk: ${risk}`);
}
