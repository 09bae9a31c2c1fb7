import { IsIn, IsOptional, IsString } from 'class-validator';
import { Holds, Kind, make, MatchGroups, seal, Variant } from 'sealed-kinds';
import { Plan } from './plan';

@Kind()
export abstract class Subscription {
  abstract readonly type: string;
  @Holds(() => Plan) readonly plan!: Plan;
}

@Kind()
@Variant(Subscription, { transitions: () => ({ cancel: Ended }) })
abstract class Live extends Subscription {
  cancel(): Ended {
    return make(Ended, { plan: this.plan, reason: 'cancelled' });
  }
}

@Variant(Live, {
  initial: true,
  transitions: () => ({ addPaymentMethod: Trialing, subscribe: Charging, expire: Ended }),
  guards: { subscribe: (trial) => trial.paymentMethod !== undefined || 'Add a payment method first.' },
  timeout: { event: 'expire', at: (trial) => trial.endsAt },
})
export class Trialing extends Live {
  readonly type = 'trialing';
  @Holds(() => Date) readonly endsAt!: Date;
  @IsOptional() @IsString() readonly paymentMethod?: string;

  addPaymentMethod(paymentMethod: string): Trialing {
    return make(Trialing, { plan: this.plan, endsAt: this.endsAt, paymentMethod });
  }
  subscribe(): Charging {
    // The guard has seen the payment method, but the compiler cannot know that.
    return make(Charging, { plan: this.plan, paymentMethod: this.paymentMethod! });
  }
  expire(): Ended {
    return make(Ended, { plan: this.plan, reason: 'expired' });
  }
}

/** It stands outside `Live`, so nobody can cancel while money may be on its way. */
@Variant(Subscription, { transitions: () => ({ succeed: Active, fail: Ended }) })
export class Charging extends Subscription {
  readonly type = 'charging';
  @IsString() readonly paymentMethod!: string;

  succeed(paidUntil: Date): Active {
    return make(Active, { plan: this.plan, paymentMethod: this.paymentMethod, paidUntil });
  }
  fail(): Ended {
    return make(Ended, { plan: this.plan, reason: 'declined' });
  }
}

@Variant(Live, {
  transitions: () => ({ renew: Charging }),
  timeout: { event: 'renew', at: (active) => active.paidUntil },
})
export class Active extends Live {
  readonly type = 'active';
  @IsString() readonly paymentMethod!: string;
  @Holds(() => Date) readonly paidUntil!: Date;

  renew(): Charging {
    return make(Charging, { plan: this.plan, paymentMethod: this.paymentMethod });
  }
}

@Variant(Subscription, { final: true })
export class Ended extends Subscription {
  readonly type = 'ended';
  @IsIn(['cancelled', 'expired', 'declined']) readonly reason!: 'cancelled' | 'expired' | 'declined';
}

export const Subscriptions = seal(Subscription, {
  trialing: Trialing,
  charging: Charging,
  active: Active,
  ended: Ended,
});

/** How much of the product a customer may use. A new state does not compile until it has a group. */
@MatchGroups(Subscriptions)
export class Access {
  static readonly limited = [Trialing];
  static readonly full = [Charging, Active];
  static readonly none = [Ended];
}
