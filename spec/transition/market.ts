import { Kind, make, moveContext, seal, stay, Variant } from 'sealed-kinds';

export const DAY = 86_400_000;

export interface Caller {
  tenantId: string;
  role: 'buyer' | 'seller';
}

@Kind()
export abstract class Order {
  declare readonly [moveContext]?: Caller;
  abstract readonly type: string;
}

@Kind()
@Variant(Order, { transitions: () => ({ note: stay }), guards: { note: (_open, context) => context !== undefined } })
export abstract class Open extends Order {
  readonly text?: string;
  note(text: string): this {
    return Orders.with(this, { text });
  }
}

@Variant(Open, {
  initial: true,
  transitions: () => ({ remind: stay, refund: [stay, Closed], ship: Shipped, expire: Closed }),
  guards: {
    ship: (_paid, context) => context?.role === 'seller' || 'Only the seller ships.',
    expire: (_paid, context) => context === undefined,
  },
  timeout: [
    { event: 'remind', after: DAY },
    { event: 'remind', after: 2 * DAY },
    { event: 'expire', after: 3 * DAY },
  ],
})
export class Paid extends Open {
  readonly type = 'paid';
  readonly cents!: number;
  remind() {
    return this;
  }
  refund(cents: number): Paid | Closed {
    return cents < this.cents ? make(Paid, { cents: this.cents - cents }) : new Closed();
  }
  ship(): Shipped {
    return new Shipped();
  }
  expire(): Closed {
    return new Closed();
  }
}

@Variant(Open, {
  transitions: () => ({ resend: Shipped, close: Closed }),
  timeout: [{ event: 'close', at: (shipped) => shipped.closesAt }],
})
export class Shipped extends Open {
  readonly type = 'shipped';
  readonly closesAt?: Date;
  resend(): Shipped {
    return new Shipped();
  }
  close(): Closed {
    return new Closed();
  }
}

@Variant(Order, { final: true })
export class Closed extends Order {
  readonly type = 'closed';
}

export const Orders = seal(Order, { paid: Paid, shipped: Shipped, closed: Closed });
