import { InjectVariant, type Ref } from 'sealed-kinds';
import { Binance } from './binance.js';

export class BinanceMarket {
  constructor(@InjectVariant() private readonly exchange: Ref<Binance>) {}

  describe(): string {
    return `${Binance.title} in ${this.exchange.region}`;
  }
}
