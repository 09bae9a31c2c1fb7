import { seal } from 'sealed-kinds';
import { Binance } from './binance.js';
import { Exchange } from './exchange.js';

console.log(seal(Exchange, { binance: Binance }).resolve(new Binance()).describe());
