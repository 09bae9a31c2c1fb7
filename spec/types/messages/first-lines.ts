// Each `says:` comment pins words in the first two lines of the error on the line below it.
import { type Class, Kind, product, type Sealed, stay, Variant } from 'sealed-kinds';
import { kindProcessor } from 'sealed-kinds/bullmq';
import { Cancelled, Draft, Order, Orders, Paid } from '../../support/orders';
import { type Figure, Figures, type Payment, Payments, Route } from '../payments';

declare const order: Order;
declare const payment: Payment;
declare const figure: Figure;
declare function identity<T>(value: T): T;

// The arms read their parameters, which would be a second error if those had lost their types.

// says: 'MissingArms<"cancelled">'
Orders.match(order, { draft: () => 0, paid: (paid) => paid.cents });
// says: 'MissingArms<"cancelled">'
Orders.match(order, { draft: identity, paid: identity });
// says: from type 'MissingArms<"
Orders.match(order, {});
// says: Property 'ring' is missing
Figures.match(figure, { disc: (disc) => disc.radius, square: (square) => square.side });
// says: Property 'cancelled' is missing
Orders.matcher({ draft: () => 0, paid: (paid) => paid.cents });
// says: Property 'cancelled' is missing
Orders.total<{ draft: 0; paid: number; cancelled: 2 }>({ draft: () => 0, paid: (paid) => paid.cents });
// says: 'MissingArms<"other">'
Payments.matchGroup(Route, payment, { card: (card) => card.last4 });
// says: Property 'cancelled' is missing
Orders.fold<number>(order, { draft: () => 0, paid: (paid) => paid.cents });
// says: Property 'cancelled' is missing
Orders.fold(order, { draft: () => 0, paid: (paid) => paid.cents });
const ordered = Orders.matchFirst(order).when(['draft', 'paid'], () => 0);
// says: 'NoArmFor<"cancelled">'
ordered.exhaustive();

// says: 'MissingArms<"cancelled">'
kindProcessor(Orders, { draft: (draft: Draft) => draft.type, paid: (paid: Paid) => paid.cents });
// says: 'MissingArms<"cancelled">'
kindProcessor(Orders, { draft: () => 0, paid: () => 1 }, { retryUnknownTags: true });
// says: 'MissingArms<"cancelled">'
kindProcessor(Orders, {
  draft: () => 0,
  // @ts-expect-error unlike in `match`, the parameters have no types while an arm is missing
  paid: (paid) => paid.cents,
});

const Pairs = product(Orders, Payments);
// says: '"no arm for cancelled"'
Pairs.match([order, payment], { draft: () => 0, paid: (paid) => paid.cents });
// says: '"no arm for paid with wire"'
Pairs.match([order, payment], { paid: { visa: () => 0, amex: () => 0, cash: (_, cash) => cash.change }, _: () => 1 });
// says: "no arm for paid with amex"
Pairs.match([order, payment], { paid: { visa: () => 0 } });

// A kind so large that the compiler shortens its types.
type Digit = '0' | '1' | '2' | '3' | '4' | '5' | '6' | '7' | '8' | '9';
type Tag = `event${Digit}${Digit}`;
type Variants = { [T in Tag]: Class<{ type: T }> & { prototype: { type: T } } };
declare const Events: Sealed<{ type: string }, Variants, 'type'>;
declare const event: { type: Tag };
declare const allButOne: { [T in Exclude<Tag, 'event73'>]: () => number };
declare const allButTwo: { [T in Exclude<Tag, 'event73' | 'event74'>]: () => number };
// says: 'MissingArms<"event73">'
Events.match(event, { ...allButOne, event00: (first) => first.type });
// says: 'MissingArms<"event73" | "event74">'
Events.match(event, { ...allButTwo, event00: (first) => first.type });
// says: 'MissingArms<"event73" | "event74">'
Events.matcher(allButTwo);
// says: Property 'event73' is missing
Events.fold<number>(event, allButOne);
// says: event73, event74
Events.fold<number>(event, allButTwo);

// says: { "the method pay() must return": Paid; }
@Variant(Order, { transitions: () => ({ pay: Paid }) })
class WrongVariant extends Draft {}
// says: { "the method ship() must return": Paid; }
@Variant(Order, { transitions: () => ({ cancel: Cancelled, ship: Paid }) })
class NoVariant extends Draft {
  ship() {
    return 'shipped';
  }
}
// says: { "the method ship() must return": Paid; }
@Variant(Order, { transitions: () => ({ ship: Paid }) })
class WrongPromise extends Draft {
  async ship() {
    return new Cancelled('');
  }
}
// says: { "the method note() must return": NoResult; }
@Variant(Order, { transitions: () => ({ note: stay }) })
class NoResult extends Draft {
  async note() {}
}
// says: { "the event ship needs a public method ship() that returns": Paid; }
@Variant(Order, { transitions: () => ({ ship: Paid }) })
class NoMethod extends Draft {}

@Kind()
abstract class Exchange {}
class Settings {
  url = '';
}
class Keys {
  key = '';
}
// says: { "the config option needs the field config to have the type": Settings; }
@Variant(Exchange, { config: Settings })
class WrongField extends Exchange {
  readonly config!: Keys;
}
// says: { "the config option needs the field config to have the type": Settings; }
@Variant(Exchange, { config: Settings })
class OptionalField extends Exchange {
  readonly config?: Settings;
}
// says: { "the config option needs a public field config of the type": Settings; }
@Variant(Exchange, { config: Settings })
class NoField extends Exchange {}
// says: { "the config option needs a public field config of the type": Settings; }
@Variant(Exchange, { config: Settings })
class PrivateField extends Exchange {
  private readonly config!: Settings;
}
// says: Type 'Settings' is not assignable to type 'ConfigMustBeAClass
@Variant(Exchange, { config: new Settings() })
class AnInstance extends Exchange {}
// says: Type '() => typeof Settings' is not assignable to type 'ConfigMustBeAClass
@Variant(Exchange, { config: () => Settings })
class AFunction extends Exchange {}
// says: { "the payload option needs the field value to have the type": string; }
@Variant(Exchange, { payload: String })
class WrongPayload extends Exchange {
  readonly value!: number;
}
