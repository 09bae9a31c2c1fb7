import { Kind, product, seal, Variant } from 'sealed-kinds';
import { type Result, Results } from '../../../samples/type-level/results';
import { type Cancelled, type Draft, type Order, Orders, type Paid } from '../../support/orders';
import {
  Binance,
  type BinanceMarket,
  type Exchange,
  Exchanges,
  type Market,
  type Momentum,
  Paper,
  type Signal,
  Strategies,
  type Strategy,
} from '../../support/trading';
import { hasType } from '../has-type';

declare const exchange: Exchange;
declare const strategy: Strategy;
declare const order: Order;
const Systems = product(Exchanges, Strategies);

hasType<string | number | null>()(
  Systems.match([exchange, strategy], {
    binance: {
      momentum: (a, b) => (hasType<Binance>()(a), hasType<Momentum>()(b), b.config.days),
      _: (a) => a.config.apiKey,
    },
    _: (a) => (hasType<Paper>()(a), null),
  }),
);
hasType<number>()(Systems.match([exchange, strategy], { _: { momentum: (_a, b) => b.config.days, hold: () => 0 } }));
hasType<number>()(
  Systems.match([exchange, strategy], { binance: () => 0, paper: { momentum: () => 1, hold: () => 2 } }),
);
// @ts-expect-error paper with hold has no arm
Systems.match([exchange, strategy], { binance: () => 0, paper: { momentum: () => 1 } });
// @ts-expect-error nor when the arms use their values
Systems.match([exchange, strategy], { binance: (a) => a, paper: { momentum: (a) => a } });
// @ts-expect-error paper has no arm
Systems.match([exchange, strategy], { binance: { _: () => 0 } });
// @ts-expect-error a misspelt tag does not hide behind `_`
Systems.match([exchange, strategy], { binance: { momentun: () => 0, _: () => 1 }, _: () => 2 });
// @ts-expect-error the values are in the wrong order
Systems.match([strategy, exchange], { _: () => 0 });
// @ts-expect-error a value is missing
Systems.match([exchange], { _: () => 0 });

hasType<[Market, Signal]>()(Systems.resolve([exchange, strategy]));
hasType<Promise<[BinanceMarket, Signal]>>()(Systems.resolveAsync([new Binance(), strategy]));
hasType<['binance' | 'paper', 'momentum' | 'hold'][]>()(Systems.combinations());

class TradingSystem {
  constructor(
    readonly market: Market,
    readonly signal: Signal,
    readonly clock: Date,
  ) {}
}
class BinanceOnly {
  constructor(
    readonly market: BinanceMarket,
    readonly signal: Signal,
  ) {}
}
class Swapped {
  constructor(
    readonly signal: Signal,
    readonly market: Market,
  ) {}
}
hasType<TradingSystem>()(Systems.build(TradingSystem, [exchange, strategy]));
Systems.build(BinanceOnly, [new Binance(), strategy]);
// @ts-expect-error a paper market is not a Binance one
Systems.build(BinanceOnly, [new Paper(), strategy]);
// @ts-expect-error the parameters are in the wrong order
Systems.build(Swapped, [exchange, strategy]);

const Five = product(Orders, Orders, Orders, Orders, Orders);
hasType<number>()(
  Five.match([order, order, order, order, order], {
    draft: { _: { _: { _: { paid: (_a, _b, _c, _d, e) => (hasType<Paid>()(e), e.cents), _: () => 0 } } } },
    _: () => 0,
  }),
);
// @ts-expect-error one kind is no product
product(Orders);
// @ts-expect-error six are too many
product(Orders, Orders, Orders, Orders, Orders, Orders);

// Arms keep a generic variant's type arguments.
declare const result: Result<number, string>;
hasType<number | string>()(
  product(Results, Orders).match([result, order], { ok: (ok) => ok.value, err: { _: (err) => err.error } }),
);

export const level: 'low' | 'high' = Systems.match([exchange, strategy], {
  binance: { _: () => 'high' },
  _: () => 'low',
});

// Without a tag field, a variant is not mixed up with a sibling that fits its shape.
@Kind()
abstract class Method {}
@Variant(Method)
class Cash extends Method {
  change?: number;
}
@Variant(Method)
class Wire extends Method {
  iban = '';
  change?: number;
}
const Methods = seal(Method, { cash: Cash, wire: Wire });
declare const method: Cash | Wire;
product(Methods, Methods).match([method, method], { cash: (cash) => hasType<Cash>()(cash), _: () => undefined });

// A narrowed value needs only its own arms, and `_` has what remains.
declare const open: Draft | Paid;
declare const paid: Paid;
const Changes = product(Orders, Orders);
hasType<number>()(Changes.match([open, paid], { draft: { paid: (_, after) => after.cents }, paid: () => 0 }));
// @ts-expect-error `paid` has no arm
Changes.match([open, paid], { draft: () => 0 });
// @ts-expect-error nor has `draft` on the second level
Changes.match([paid, open], { paid: { paid: () => 0 } });
Changes.match([open, order], { draft: (_a, _b) => 0, _: (rest, _b) => (hasType<Paid>()(rest), 0) });
Changes.match([order, order], {
  draft: { paid: (_a, _b) => 0, _: (_a, rest) => (hasType<Draft | Cancelled>()(rest), 0) },
  paid: { draft: (_a, _b) => 0, cancelled: (_a, _b) => 0, _: (_a, rest) => (hasType<Paid>()(rest), 0) },
  _: { draft: (_a, _b) => 0, _: (a, b) => (hasType<Cancelled>()(a), hasType<Paid | Cancelled>()(b), 0) },
});
// A `_` that nothing reaches can still read its value.
Changes.match([paid, paid], { paid: () => '', _: (rest) => rest.type });
