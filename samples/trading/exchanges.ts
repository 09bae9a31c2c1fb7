import { IsNumber, IsPositive, IsString, MinLength } from 'class-validator';
import { contract, Kind, seal, Variant } from 'sealed-kinds';
import { injectable } from 'tsyringe';

export interface Market {
  readonly name: string;
  prices(): readonly number[];
}

class BinanceConfig {
  @IsString() @MinLength(8) apiKey!: string;
}

/** A real one would call the exchange. */
@injectable()
class BinanceMarket implements Market {
  readonly name: string;
  constructor(config: BinanceConfig) {
    this.name = `Binance (key …${config.apiKey.slice(-4)})`;
  }
  prices(): readonly number[] {
    return [100, 104, 103, 109];
  }
}

class PaperConfig {
  @IsNumber() @IsPositive() start = 100;
}

@injectable()
class PaperMarket implements Market {
  readonly name = 'paper';
  constructor(private readonly config: PaperConfig) {}
  prices(): readonly number[] {
    return [1, 0.98, 0.97, 0.95].map((factor) => factor * this.config.start);
  }
}

@Kind()
abstract class Exchange {
  declare readonly [contract]?: Market;
  abstract readonly type: string;
}

@Variant(Exchange, { concrete: BinanceMarket, config: BinanceConfig })
class Binance extends Exchange {
  readonly type = 'binance';
  readonly config!: BinanceConfig;
}

@Variant(Exchange, { concrete: PaperMarket, config: PaperConfig })
class Paper extends Exchange {
  readonly type = 'paper';
  readonly config!: PaperConfig;
}

export const Exchanges = seal(Exchange, { binance: Binance, paper: Paper });
