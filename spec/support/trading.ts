import { contract, Kind, seal, Variant } from 'sealed-kinds';
import { injectable } from 'tsyringe';

export interface Market {
  quote(): string;
}
export interface Signal {
  window(): number;
}
export class BinanceConfig {
  constructor(readonly apiKey: string = '') {}
}
export class MomentumConfig {
  constructor(readonly days: number = 0) {}
}

@injectable()
export class BinanceMarket {
  constructor(readonly config: BinanceConfig) {}
  quote() {
    return `binance:${this.config.apiKey}`;
  }
}
export class PaperMarket {
  quote() {
    return 'paper';
  }
}
@injectable()
export class MomentumSignal {
  constructor(readonly config: MomentumConfig) {}
  window() {
    return this.config.days;
  }
}
export class HoldSignal {
  window() {
    return 0;
  }
}

@Kind()
export abstract class Exchange {
  declare readonly [contract]?: Market;
  abstract readonly type: string;
}
@Variant(Exchange, { concrete: BinanceMarket, config: BinanceConfig })
export class Binance extends Exchange {
  declare readonly [contract]?: BinanceMarket;
  readonly type = 'binance';
  readonly config!: BinanceConfig;
}
@Variant(Exchange, { concrete: PaperMarket })
export class Paper extends Exchange {
  readonly type = 'paper';
}
export const Exchanges = seal(Exchange, { binance: Binance, paper: Paper });

@Kind()
export abstract class Strategy {
  declare readonly [contract]?: Signal;
}
@Variant(Strategy, { concrete: MomentumSignal, config: MomentumConfig })
export class Momentum extends Strategy {
  readonly config!: MomentumConfig;
}
@Variant(Strategy, { concrete: HoldSignal })
export class Hold extends Strategy {}
export const Strategies = seal(Strategy, { momentum: Momentum, hold: Hold });
