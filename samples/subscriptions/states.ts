import { IsIn, IsInt, IsOptional, IsString, Max, Min } from 'class-validator';
import { Decimal } from 'decimal.js';
import { Holds, Kind, make, MatchGroups, moveContext, scalar, seal, stay, Variant } from 'sealed-kinds';

// Decimal alone would also take "-1", "NaN" and fractions of a cent.
const AMOUNT = /^\d{1,6}(\.\d{1,2})?$/;
const YEAR = 366 * 24 * 60 * 60;

const Amounts = scalar(Decimal, {
  decode(text) {
    if (!AMOUNT.test(text)) throw new RangeError('This is no amount of money.');
    return new Decimal(text);
  },
  encode: (amount) => amount.toFixed(2),
  schema: { type: 'string', pattern: AMOUNT.source, example: '19.99' },
});

/** The terms of a subscription. They are in seconds, so that you can watch one run out. */
export class Plan {
  @Holds(() => Amounts) readonly price!: Decimal;
  @IsInt() @Min(1) @Max(YEAR) readonly trialSeconds!: number;
  @IsInt() @Min(1) @Max(YEAR) readonly periodSeconds!: number;
  @IsOptional() @IsInt() @Min(1) @Max(YEAR) readonly reminderSeconds?: number;
}

/** When to say that a trial is about to end. One that is shorter than the notice gets no reminder. */
const reminderFor = ({ trialSeconds, reminderSeconds = 3 * 24 * 60 * 60 }: Plan, endsAt: Date): Date | null =>
  reminderSeconds < trialSeconds ? new Date(endsAt.getTime() - reminderSeconds * 1000) : null;

export const inSeconds = (seconds: number): Date => new Date(Date.now() + seconds * 1000);

@Kind()
export abstract class Subscription {
  declare readonly [moveContext]?: { role: string };
  abstract readonly type: string;
  @Holds(() => Plan) readonly plan!: Plan;
}

@Kind()
@Variant(Subscription, {
  transitions: () => ({ cancel: Ended }),
  guards: { cancel: (_, caller) => caller?.role === 'owner' || 'Only an owner may cancel.' },
})
abstract class Live extends Subscription {
  cancel(): Ended {
    return make(Ended, { plan: this.plan, reason: 'cancelled' });
  }
}

@Variant(Live, {
  initial: true,
  transitions: () => ({ addPaymentMethod: stay, remind: stay, subscribe: Charging, expire: Ended }),
  guards: {
    subscribe: (trial) => trial.paymentMethod !== undefined || 'Add a payment method first.',
    remind: (_, caller) => caller === undefined, // Only a timeout has no caller.
  },
  timeout: [
    { event: 'remind', at: (trial) => reminderFor(trial.plan, trial.endsAt) },
    { event: 'expire', at: (trial) => trial.endsAt },
  ],
})
export class Trialing extends Live {
  readonly type = 'trialing';
  @Holds(() => Date) readonly endsAt!: Date;
  @IsOptional() @IsString() readonly paymentMethod?: string;

  addPaymentMethod(paymentMethod: string): Trialing {
    return make(Trialing, { plan: this.plan, endsAt: this.endsAt, paymentMethod });
  }
  remind(): Trialing {
    return this;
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
