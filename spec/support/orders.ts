import { Kind, seal, Variant } from 'sealed-kinds';

@Kind({ description: 'A purchase' })
export abstract class Order {
  abstract readonly type: string;
}

@Variant(Order, { initial: true, transitions: () => ({ pay: [Paid, Cancelled], cancel: Cancelled }) })
export class Draft extends Order {
  readonly type = 'draft';
  pay(cents: number): Paid | Cancelled {
    return cents > 0 ? new Paid(cents) : new Cancelled('declined');
  }
  cancel(reason: string): Cancelled {
    return new Cancelled(reason);
  }
}

@Variant(Order, { transitions: () => ({ cancel: Cancelled }), create: ({ cents }) => new Paid(cents) })
export class Paid extends Order {
  readonly type = 'paid';
  constructor(readonly cents: number) {
    super();
  }
  cancel(reason: string): Cancelled {
    return new Cancelled(reason);
  }
}

@Variant(Order, { final: true, aliases: ['void'], create: ({ reason }) => new Cancelled(reason) })
export class Cancelled extends Order {
  readonly type = 'cancelled';
  constructor(readonly reason: string) {
    super();
  }
}

export const Orders = seal(Order, { draft: Draft, paid: Paid, cancelled: Cancelled });
