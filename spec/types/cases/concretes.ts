import {
  type Container,
  contract,
  InjectVariant,
  Kind,
  lazy,
  type Ref,
  seal,
  SetUp,
  Variant,
  type Class,
} from 'sealed-kinds';
import { container } from 'tsyringe';
import { hasType } from '../has-type';

interface Market {
  quote(): number;
}

class BinanceMarket implements Market {
  readonly region = 'eu';
  constructor(@InjectVariant() readonly exchange: Ref<Binance>) {}
  quote(): number {
    return 1;
  }
  @SetUp() async connect(): Promise<void> {}
  // @ts-expect-error nothing would pass the argument
  @SetUp() async logIn(_user: string): Promise<void> {}
  // @ts-expect-error only a constructor is injected
  trade(@InjectVariant() _exchange: object): void {}
}
class PaperMarket implements Market {
  quote(): number {
    return 0;
  }
}

@Kind()
abstract class Exchange {
  abstract readonly type: string;
  declare readonly [contract]?: Market;
}
@Variant(Exchange, { concrete: lazy(() => BinanceMarket) })
class Binance extends Exchange {
  readonly type = 'binance';
  declare readonly [contract]?: BinanceMarket;
}
@Variant(Exchange, { concrete: PaperMarket, scope: 'singleton' })
class Paper extends Exchange {
  readonly type = 'paper';
}
const Exchanges = seal(Exchange, { binance: Binance, paper: Paper });
declare const exchange: Exchange;

hasType<Market>()(Exchanges.resolve(exchange, container.createChildContainer()));
hasType<Promise<BinanceMarket>>()(Exchanges.resolveAsync(new Binance()));
hasType<Class<Market>>()(Exchanges.concreteOf(exchange));
hasType<Promise<void>>()(Exchanges.release(exchange, container));
const undo = Exchanges.replaceConcrete(Paper, BinanceMarket, container);
hasType<() => void>()(undo);

const own: Container = { isRegistered: (token) => token === 'url', resolve: () => 'https://example.com' };
Exchanges.checkConcretes(own);
Exchanges.checkConcretes(container, { buildShared: true });

// @ts-expect-error a Map is not a container
Exchanges.resolve(exchange, new Map());
// @ts-expect-error plain data must be decoded first
Exchanges.resolve({ tag: 'paper' });
// @ts-expect-error the replacement lacks what this variant's contract has
Exchanges.replaceConcrete(Binance, PaperMarket);
// @ts-expect-error the first argument is the variant, not its concrete
Exchanges.replaceConcrete(PaperMarket, PaperMarket);
