import { Type } from 'class-transformer';
import { IsDate, IsInt, IsOptional, IsString } from 'class-validator';
import { columns, Kind, make, MatchGroups, seal, Variant } from 'sealed-kinds';

@Kind()
export abstract class Order {
  abstract readonly type: string;
}

@Variant(Order, { transitions: () => ({ pay: Paid, cancel: Cancelled, touch: Draft }) })
export class Draft extends Order {
  readonly type = 'draft';
  pay(cents: number, paidAt = new Date()): Paid {
    return make(Paid, { cents, paidAt });
  }
  cancel(reason: string): Cancelled {
    return make(Cancelled, { reason });
  }
  touch(): Draft {
    return this;
  }
}

@Variant(Order, { transitions: () => ({ ship: Shipped, correct: Paid }) })
export class Paid extends Order {
  readonly type = 'paid';
  @IsInt() readonly cents!: number;
  @Type(() => Date) @IsDate() readonly paidAt!: Date;
  ship(): Shipped {
    return new Shipped();
  }
  correct(cents: number): Paid {
    return make(Paid, { cents, paidAt: new Date(this.paidAt) });
  }
}

@Variant(Order, { transitions: () => ({ refund: Paid }) })
export class Shipped extends Order {
  readonly type = 'shipped';
  @IsOptional() @IsString() readonly tracking?: string;
  refund(cents: number, paidAt: Date): Paid {
    return make(Paid, { cents, paidAt });
  }
}

@Variant(Order, { aliases: ['void'], transitions: () => ({ reopen: Draft }) })
export class Cancelled extends Order {
  readonly type = 'cancelled';
  @IsString() readonly reason!: string;
  reopen(): Draft {
    return new Draft();
  }
}

export const Orders = seal(Order, { draft: Draft, paid: Paid, shipped: Shipped, cancelled: Cancelled });

@MatchGroups(Orders)
export class Phase {
  static readonly open = [Draft, Paid];
  static readonly over = [Shipped, Cancelled];
}

export const values = { draft: 'DRAFT', paid: 'PAID', shipped: 'SHIPPED', cancelled: 'CANCELLED' } as const;
export const fields = {
  cents: 'paid_cents',
  paidAt: 'paid_at',
  tracking: 'tracking',
  reason: 'cancel_reason',
} as const;

export const OrderColumns = columns(Orders, { tag: 'status', values, fields, clear: ['reason'] });
