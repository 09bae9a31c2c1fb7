import { InjectVariant, Kind, seal, SetUp, Variant } from 'sealed-kinds';

class Market {
  ready = false;
  constructor(readonly value: object) {}
  @SetUp() async connect(): Promise<void> {
    this.ready = true;
  }
}
InjectVariant()(Market, undefined, 0);

@Kind()
abstract class Exchange {}
@Variant(Exchange, { concrete: Market })
class Binance extends Exchange {}

void seal(Exchange, { binance: Binance })
  .resolveAsync(new Binance())
  .then((market) => console.log(JSON.stringify(market)));
