import { IsInt, Min } from 'class-validator';
import { contract, Kind, seal, Variant } from 'sealed-kinds';
import { injectable } from 'tsyringe';

export type Advice = 'buy' | 'sell' | 'hold';

export interface Adviser {
  advise(prices: readonly number[]): Advice;
}

class MomentumConfig {
  @IsInt() @Min(2) window!: number;
}

@injectable()
class MomentumAdviser implements Adviser {
  constructor(private readonly config: MomentumConfig) {}
  advise(prices: readonly number[]): Advice {
    const change = (prices.at(-1) ?? 0) - (prices.at(-this.config.window) ?? 0);
    return change > 0 ? 'buy' : 'sell';
  }
}

class PatientAdviser implements Adviser {
  advise(): Advice {
    return 'hold';
  }
}

@Kind()
abstract class Strategy {
  declare readonly [contract]?: Adviser;
  abstract readonly type: string;
}

@Variant(Strategy, { concrete: MomentumAdviser, config: MomentumConfig })
class Momentum extends Strategy {
  readonly type = 'momentum';
  readonly config!: MomentumConfig;
}

@Variant(Strategy, { concrete: PatientAdviser })
class Hold extends Strategy {
  readonly type = 'hold';
}

export const Strategies = seal(Strategy, { momentum: Momentum, hold: Hold });
