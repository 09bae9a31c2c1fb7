import { Kind, MatchGroups, seal, Variant } from 'sealed-kinds';

@Kind()
export abstract class Payment {
  abstract readonly type: string;
  readonly note: string = '';
}
@Kind()
@Variant(Payment)
export abstract class Card extends Payment {
  readonly last4: string = '4242';
}
@Variant(Card, { transitions: () => ({ refund: Cash }) })
export class Visa extends Card {
  readonly type = 'visa';
  refund(_cents: number): Cash {
    return new Cash();
  }
}
@Variant(Card)
export class Amex extends Card {
  readonly type = 'amex';
}
@Variant(Payment, { transitions: () => ({ deposit: Wire }) })
export class Cash extends Payment {
  readonly type = 'cash';
  readonly change: number = 0;
  deposit(): Wire {
    return new Wire();
  }
}
/** An inner kind that adds no member. */
@Kind()
@Variant(Payment)
export abstract class Transfer extends Payment {}
@Variant(Transfer)
export class Wire extends Transfer {
  readonly type = 'wire';
}
export const Cards = seal(Card, { visa: Visa, amex: Amex });
export const Payments = seal(Payment, { ...Cards.variants, cash: Cash, wire: Wire });

@MatchGroups(Payments)
export class Route {
  static readonly card = [Card];
  static readonly other = [Cash, Wire];
}

// The same without tag fields.
@Kind()
export abstract class Figure {}
@Kind()
@Variant(Figure)
export abstract class Round extends Figure {
  radius = 1;
}
@Variant(Round, { transitions: () => ({ square: Square }) })
export class Disc extends Round {
  isFilled = true;
  square(_side: number): Square {
    return new Square();
  }
}
@Variant(Round)
export class Ring extends Round {
  width = 1;
}
@Variant(Figure, { transitions: () => ({ round: Disc }) })
export class Square extends Figure {
  side = 1;
  round(): Disc {
    return new Disc();
  }
}
export const Figures = seal(Figure, { disc: Disc, ring: Ring, square: Square });
