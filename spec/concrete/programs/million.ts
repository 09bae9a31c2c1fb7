import { Kind, seal, Variant } from 'sealed-kinds';
import { injectable } from 'tsyringe';

class Config {}

@injectable()
class Market {
  constructor(readonly config: Config) {}
  dispose(): void {}
}

@Kind()
abstract class Exchange {
  readonly config = new Config();
}
@Variant(Exchange, { concrete: Market, config: Config })
class Kept extends Exchange {}
@Variant(Exchange, { concrete: Market, config: Config, scope: 'transient' })
class Fresh extends Exchange {}
const Exchanges = seal(Exchange, { kept: Kept, fresh: Fresh });

function heapAfter(resolves: number): number {
  for (let done = 0; done < resolves; done++) Exchanges.resolve(done % 2 ? new Kept() : new Fresh());
  gc!();
  return process.memoryUsage().heapUsed;
}

const before = heapAfter(100_000);
console.log((heapAfter(1_000_000) - before) / 1_000_000);
