import { Kind, seal, Variant } from 'sealed-kinds';

export const DAY = 86_400_000;

@Kind()
export abstract class Subscription {
  abstract readonly type: string;
}

@Kind()
@Variant(Subscription, {
  transitions: () => ({ cancel: Cancelled }),
  guards: { cancel: (live) => !live.isLocked || 'The contract still runs.' },
})
export abstract class Live extends Subscription {
  isLocked = false;
  cancel(): Cancelled {
    return new Cancelled();
  }
}

@Variant(Live, {
  initial: true,
  transitions: () => ({ activate: Charging, expire: Cancelled }),
  guards: { activate: (trial) => trial.hasCard || 'Add a card first.' },
  timeout: { event: 'expire', at: (trial) => trial.endsAt },
})
export class Trialing extends Live {
  readonly type = 'trialing';
  constructor(
    readonly hasCard = false,
    readonly endsAt: Date | null = null,
  ) {
    super();
  }
  activate(): Charging {
    return new Charging();
  }
  expire(): Cancelled {
    return new Cancelled();
  }
}

@Variant(Live, { transitions: () => ({ renew: Charging }), timeout: { event: 'renew', after: 30 * DAY } })
export class Active extends Live {
  readonly type = 'active';
  renew(): Charging {
    return new Charging();
  }
}

@Variant(Subscription, { transitions: () => ({ succeed: Active }) })
export class Charging extends Subscription {
  readonly type = 'charging';
  succeed(): Active {
    return new Active();
  }
}

@Variant(Subscription, { final: true })
export class Cancelled extends Subscription {
  readonly type = 'cancelled';
}

export const Lives = seal(Live, { trialing: Trialing, active: Active });
export const Subscriptions = seal(Subscription, { ...Lives.variants, charging: Charging, cancelled: Cancelled });
