import { contract, Kind, type Of, seal, Variant } from 'sealed-kinds';
import { KindBody, KindModule, KindPipe, KindQuery, type KindResolver, KindResponse } from 'sealed-kinds/nest';
import { hasType } from '../has-type';

abstract class Market {
  abstract quote(): number;
}
@Kind()
abstract class Exchange {
  abstract readonly type: string;
  declare readonly [contract]?: Market;
}
@Variant(Exchange)
class Paper extends Exchange {
  readonly type = 'paper';
}
const Exchanges = seal(Exchange, { paper: Paper });

declare const resolver: KindResolver;
hasType<Promise<Market>>()(resolver.resolve(Exchanges, new Paper()));
Exchanges.checkConcretes(resolver.container);
// @ts-expect-error the value is not of that kind
void resolver.resolve(Exchanges, new Date());

KindModule.register({ kind: Exchanges, provide: Market, value: { type: 'paper' } });
KindModule.registerAsync({
  kind: Exchanges,
  provide: 'market',
  inject: ['tag'],
  useFactory: (type: string) => ({ type }),
});
// @ts-expect-error the class does not load the file with seal(), and the handle does
KindModule.register({ kind: Exchange, provide: Market, value: new Paper() });
// @ts-expect-error a misspelt option
new KindPipe({ whiteList: true });

export class Routes {
  @KindResponse(Exchanges, { as: 'array' })
  create(@KindBody(Exchanges, { as: 'array', whitelist: true }) _all: Exchange[], @KindBody(Paper) _one: Paper): void {}
  // @ts-expect-error a query string is not an array
  find(@KindQuery(Exchanges, { as: 'array' }) _filter: Of<typeof Exchanges>): void {}
}
