import { lazy, Variant } from 'sealed-kinds';
import { BinanceMarket } from './binance-market.js';
import { Exchange } from './exchange.js';

@Variant(Exchange, { concrete: lazy(() => BinanceMarket) })
export class Binance extends Exchange {
  static readonly title = 'Binance';
  readonly region = 'eu';
}
