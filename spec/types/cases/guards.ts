import { Kind, seal, type TransitionError, Variant } from 'sealed-kinds';
import { Active, Cancelled, Live, Subscription, Subscriptions, Trialing } from '../../transition/subscriptions';
import { hasType } from '../has-type';

declare const subscription: Subscription;
declare const live: Live;
declare const error: TransitionError;

hasType<('activate' | 'expire' | 'cancel' | 'renew' | 'succeed')[]>()(Subscriptions.allowed(subscription));
hasType<Cancelled>()(Subscriptions.send(new Active(), 'cancel'));
hasType<Cancelled>()(Subscriptions.send(live, 'cancel'));
hasType<string | undefined>()(error.reason);
for (const event of Subscriptions.allowed(subscription)) Subscriptions.send(subscription, event);

abstract class Held extends Live {
  readonly type = 'held';
  readonly until: Date = new Date();
  readonly since?: Date;
  resume(_note: string): Active {
    return new Active();
  }
  async lapse(_reason = 'late'): Promise<Cancelled> {
    return new Cancelled();
  }
  describe(): string {
    return '';
  }
}

@Variant(Live, {
  transitions: () => ({ resume: Active, lapse: Cancelled }),
  guards: { resume: (held) => (hasType<Sound>()(held), true), cancel: ({ isLocked }) => !isLocked || 'Locked.' },
  timeout: { event: 'lapse', at: (held) => held.since },
})
class Sound extends Held {}

@Variant(Live, { timeout: { event: 'cancel', after: 1000 } })
class InheritedEvent extends Held {}

// @ts-expect-error no such method
@Variant(Live, { guards: { resum: () => true } })
class Misspelt extends Held {}
// @ts-expect-error this method returns no state
@Variant(Live, { guards: { describe: () => true } })
class NoEvent extends Held {}
// @ts-expect-error a field is no event
@Variant(Live, { guards: { until: () => true } })
class Field extends Held {}
// @ts-expect-error a guard cannot wait
@Variant(Live, { guards: { resume: async () => true } })
class Waiting extends Held {}
// @ts-expect-error a guard must answer
@Variant(Live, { guards: { resume: () => {} } })
class Silent extends Held {}
// @ts-expect-error a guard is given no arguments of the event
@Variant(Live, { guards: { resume: (_held, note: string) => note !== '' } })
class Curious extends Held {}
// @ts-expect-error the guard of another state
@Variant(Live, { guards: { resume: (trial: Trialing) => trial.hasCard } })
class Borrowed extends Held {}
// @ts-expect-error no such field
@Variant(Live, { guards: { resume: (held) => held.hasCard } })
class Unknown extends Held {}

// @ts-expect-error the event needs an argument
@Variant(Live, { timeout: { event: 'resume', after: 1 } })
class Demanding extends Held {}
// @ts-expect-error no such event
@Variant(Live, { timeout: { event: 'laps', after: 1 } })
class Mistyped extends Held {}
// @ts-expect-error no time
@Variant(Live, { timeout: { event: 'lapse' } })
class Timeless extends Held {}
// @ts-expect-error two times
@Variant(Live, { timeout: { event: 'lapse', after: 1, at: (held) => held.until } })
class Torn extends Held {}
// @ts-expect-error a deadline is a Date
@Variant(Live, { timeout: { event: 'lapse', at: (held) => held.until.getTime() } })
class Counted extends Held {}

// @ts-expect-error the class has no method at all
@Variant(Subscription, { guards: { cancel: () => true } })
class Inert extends Subscription {
  readonly type = 'inert';
}

@Kind()
// @ts-expect-error an inner kind needs the method too
@Variant(Subscription, { transitions: () => ({ cancel: Cancelled }) })
abstract class Hollow extends Subscription {}

@Kind()
@Variant(Subscription, { transitions: () => ({ cancel: Cancelled }), guards: { cancel: () => true } })
abstract class Abstract extends Subscription {
  abstract cancel(): Cancelled;
}

// Methods without return types, that lead to each other, are no circle for the compiler.
@Kind()
abstract class Lamp {
  abstract readonly type: string;
}
@Variant(Lamp, { transitions: () => ({ flip: Off }), timeout: { event: 'flip', after: 5 } })
class On extends Lamp {
  readonly type = 'on';
  flip() {
    return new Off();
  }
}
@Variant(Lamp, { transitions: () => ({ flip: On }), guards: { flip: (off) => off.hasBulb } })
class Off extends Lamp {
  readonly type = 'off';
  hasBulb = true;
  flip() {
    return new On();
  }
}
hasType<'flip'[]>()(seal(Lamp, { on: On, off: Off }).allowed(new On()));
