import { type Of, product } from 'sealed-kinds';
import { Draft, Orders } from '../../support/orders';
import { hasType } from '../has-type';
import {
  type Amex,
  Card,
  Cash,
  type Disc,
  type Figure,
  Figures,
  type Payment,
  Payments,
  type Ring,
  Round,
  Route,
  Transfer,
  type Visa,
  type Wire,
} from '../payments';

declare const payment: Payment;
declare const known: Of<typeof Payments>;
declare const card: Card;
declare const cardOrCash: Card | Cash;
declare const figure: Figure;
declare const round: Round;

if (Payments.is(payment, Card)) hasType<Visa | Amex>()(payment);
if (Payments.is(known, Card)) hasType<Visa | Amex>()(known);
else hasType<Cash | Wire>()(known);
if (Payments.is(known, Card, Cash)) hasType<Visa | Amex | Cash>()(known);
// An inner kind without members of its own rules nothing out.
if (!Payments.is(known, Transfer)) hasType<Of<typeof Payments>>()(known);
if (Figures.is(figure, Round)) hasType<number>()(figure.radius);
hasType<Visa | Amex | undefined>()(Payments.as(payment, Card));
hasType<Visa | Amex>()(Payments.expect(known, Card));
hasType<Disc | Ring>()(Figures.expect(figure, Round));
// @ts-expect-error an inner kind of another kind
Orders.is(payment, Card);
// @ts-expect-error the same
Orders.as(new Draft(), Card);
// @ts-expect-error a foreign variant does not hide beside an inner kind
Payments.is(payment, Card, Draft);

// A value of an inner kind needs only its own arms.
hasType<number>()(Payments.match(card, { visa: () => 1, amex: () => 2 }));
hasType<number | Amex>()(Payments.match(card, { visa: () => 1, _: (rest) => rest }));
hasType<number>()(Payments.match(cardOrCash, { visa: () => 1, amex: () => 2, cash: (cash) => cash.change }));
hasType<number>()(Figures.match(round, { disc: () => 1, ring: (ring) => ring.width }));
hasType<1>()(
  Payments.matchFirst(card)
    .when(['visa', 'amex'], () => 1)
    .exhaustive(),
);
hasType<number>()(
  product(Payments, Figures).match([card, round], { visa: { disc: () => 1, ring: () => 2 }, amex: () => 3 }),
);
hasType<string>()(Payments.matchGroup(Route, card, { card: ({ last4 }) => last4 }));
// @ts-expect-error the group `other` has no arm
Payments.matchGroup(Route, cardOrCash, { card: () => 1 });
// @ts-expect-error `amex` has no arm
Payments.match(card, { visa: () => 1 });
// @ts-expect-error `ring` has no arm
Figures.match(round, { disc: () => 1 });
// @ts-expect-error the kind itself needs them all
Figures.match(figure, { disc: () => 1, ring: () => 2 });
// @ts-expect-error no card has this event
Payments.send(card, 'deposit');
hasType<Cash>()(Payments.send(card, 'refund', 5));

// The arms that such a value once needed still compile, and can read their values.
Payments.match(card, { visa: () => 1, amex: () => 2, cash: (cash) => cash.change, wire: () => 4 });
Payments.match(card, { visa: () => '', amex: () => '', _: (rest) => rest.type });
Payments.matchFirst(card)
  .when(['visa', 'amex'], () => '')
  .otherwise((rest) => rest.type);
