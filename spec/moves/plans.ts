import { Kind, MatchGroups, seal, Variant } from 'sealed-kinds';

export const DAY = 86_400_000;

/** A machine with a guard, an inherited event, both sorts of timeout, and a state that waits for an effect. */
@Kind()
export abstract class Plan {
  abstract readonly type: string;
}

@Kind()
@Variant(Plan, { transitions: () => ({ cancel: Ended }) })
export abstract class Live extends Plan {
  cancel(): Ended {
    return new Ended('cancelled');
  }
}

@Variant(Live, {
  transitions: () => ({ charge: Charging, extend: Trial, expire: Ended }),
  guards: { expire: (trial) => !trial.isPinned },
  timeout: { event: 'expire', at: (trial) => trial.endsAt },
})
export class Trial extends Live {
  readonly type = 'trial';
  isPinned = false;
  constructor(public endsAt: Date | null = null) {
    super();
  }
  charge(cents: number): Charging {
    return new Charging(cents);
  }
  /** Changes the state in place. */
  extend(endsAt: Date): Trial {
    this.endsAt = endsAt;
    return this;
  }
  expire(): Ended {
    return new Ended('expired');
  }
}

@Variant(Plan, { transitions: () => ({ succeed: Active, fail: Trial }), create: ({ cents }) => new Charging(cents) })
export class Charging extends Plan {
  readonly type = 'charging';
  constructor(readonly cents: number) {
    super();
  }
  succeed(): Active {
    return new Active();
  }
  fail(): Trial {
    return new Trial();
  }
}

@Variant(Live, { transitions: () => ({ renew: Charging }), timeout: { event: 'renew', after: 30 * DAY } })
export class Active extends Live {
  readonly type = 'active';
  renew(): Charging {
    return new Charging(900);
  }
}

@Variant(Plan, { create: ({ reason }) => new Ended(reason) })
export class Ended extends Plan {
  readonly type = 'ended';
  constructor(readonly reason: string) {
    super();
  }
}

@Variant(Plan, { fallback: true })
export class OtherPlan extends Plan {
  readonly type = 'other';
}

export const Lives = seal(Live, { trial: Trial, active: Active });
export const Plans = seal(Plan, { ...Lives.variants, charging: Charging, ended: Ended, other: OtherPlan });

@MatchGroups(Plans)
export class Stage {
  static readonly paying = [Charging, Active];
  static readonly free = [Trial, Ended, OtherPlan];
}
