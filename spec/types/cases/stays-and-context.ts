import { type AnyHandle, type EventOf, Kind, make, moveContext, type Of, seal, stay, Variant } from 'sealed-kinds';
import { transitionPaths } from 'sealed-kinds/testing';
import { type Caller, Closed, Open, Order, Orders, Paid, Shipped } from '../../transition/market';
import { Live, Subscriptions } from '../../transition/subscriptions';
import { hasType } from '../has-type';

declare const order: Order;
declare const paid: Paid;
declare const caller: Caller;
declare const text: string;

// A stay keeps the type of its state.
hasType<Paid>()(Orders.send(paid, 'remind'));
hasType<Paid | Closed>()(Orders.send(paid, 'refund', 1));
hasType<Shipped>()(Orders.send(new Shipped(), 'note', ''));
hasType<Paid | Shipped>()(Orders.send(order, 'note', ''));

abstract class Held extends Open {
  readonly type = 'held';
  readonly until?: Date;
  release(): Paid {
    return paid;
  }
  resume(_note: string): Paid {
    return paid;
  }
}
const sharedEvents = () => ({ note: stay });
@Variant(Open, { transitions: sharedEvents })
class Sharing extends Held {}
@Variant(Open, { final: true, transitions: () => ({ note: stay, wait: [stay] }) })
class Resting extends Held {
  async wait() {
    return new Resting();
  }
}
// @ts-expect-error the method returns another variant
@Variant(Open, { transitions: () => ({ release: stay }) })
class Wandering extends Held {}
// @ts-expect-error the method returns neither target
@Variant(Open, { transitions: () => ({ release: [stay, Closed] }) })
class Lost extends Held {}
// @ts-expect-error the event may leave a final state
@Variant(Open, { final: true, transitions: () => ({ release: [stay, Paid] }) })
class Restless extends Held {}
// @ts-expect-error another symbol is no target
@Variant(Open, { transitions: () => ({ note: moveContext }) })
class Confused extends Held {}
@Kind()
// @ts-expect-error an inner kind's stay cannot return a state outside it
@Variant(Order, { transitions: () => ({ close: stay }) })
abstract class Leaky extends Order {
  abstract close(): Closed;
}

// Each item of a list is checked like a single timeout.
@Variant(Open, {
  timeout: [
    { event: 'release', after: 1 },
    { event: 'release', at: (held) => (hasType<Timed>()(held), held.until) },
  ],
})
class Timed extends Held {}
const fixed = [{ event: 'release', after: 1 }] as const;
@Variant(Open, { timeout: fixed })
class Fixed extends Held {}
@Variant(Open, { timeout: [] })
class Patient extends Held {}
// @ts-expect-error the event needs an argument
@Variant(Open, { timeout: [{ event: 'resume', after: 1 }] })
class Demanding extends Held {}
// @ts-expect-error no time
@Variant(Open, { timeout: [...fixed, { event: 'release' }] })
class Timeless extends Held {}

// Guards are told of the caller.
@Variant(Open, { guards: { resume: (_held, context) => (hasType<Caller | undefined>()(context), true) } })
class Asking extends Held {}
// @ts-expect-error there may be no caller
@Variant(Open, { guards: { resume: (_held, context) => context.role === 'buyer' } })
class Trusting extends Held {}
// @ts-expect-error the second parameter is not the event's argument
@Variant(Open, { guards: { resume: (_held, note?: string) => note !== '' } })
class Curious extends Held {}
// @ts-expect-error there is no third
@Variant(Open, { guards: { resume: (_held, _context: unknown, note: string) => note !== '' } })
class Greedy extends Held {}
// In a kind without a context, a second parameter with a default keeps its type.
@Variant(Live, { guards: { cancel: (_live, now = new Date()) => now.getTime() > 0 } })
class Punctual extends Live {
  readonly type = 'punctual';
}

const asCaller = Orders.given(caller);
hasType<Shipped>()(asCaller.send(paid, 'ship'));
hasType<EventOf<typeof Orders>[]>()(asCaller.allowed(order));
if (asCaller.can(order, text)) hasType<EventOf<typeof Orders>>()(text);
Orders.given(undefined);
Subscriptions.given({ anything: true });
// @ts-expect-error no such role
Orders.given({ tenantId: '', role: 'admin' });
// @ts-expect-error a paid order has no such event
asCaller.send(paid, 'close');
// @ts-expect-error the argument is missing
asCaller.send(paid, 'refund');

// The context is no field.
make(Paid, { cents: 1 });
// @ts-expect-error so it cannot be given
make(Paid, { cents: 1, [moveContext]: caller });
// @ts-expect-error or changed
Orders.with(paid, { [moveContext]: caller });

declare const event: EventOf<typeof Orders>;
declare const ofShipped: EventOf<typeof Orders, Shipped>;
declare const ofOpen: EventOf<typeof Orders, Open>;
declare const ofAny: EventOf<AnyHandle>;
hasType<'note' | 'remind' | 'refund' | 'ship' | 'expire' | 'resend' | 'close'>()(event);
hasType<'note' | 'resend' | 'close'>()(ofShipped);
hasType<typeof event>()(ofOpen);
hasType<string>()(ofAny);
hasType<[never]>()([] as unknown as [EventOf<typeof Orders, Closed>]);
Orders.send(order, event);
// @ts-expect-error a state of another kind
type Foreign = EventOf<typeof Subscriptions, Date>;

function move<S extends AnyHandle>(kind: S, state: Of<S>, event: EventOf<S>): Of<S> | Promise<Of<S>> {
  return kind.given(caller).send(state, event);
}
move(Orders, paid, 'ship');
// @ts-expect-error no such event
move(Orders, paid, 'sink');

// A method that returns its inner kind is an event too.
@Kind()
abstract class Task {
  abstract readonly type: string;
}
@Kind()
@Variant(Task, { transitions: () => ({ touch: stay }) })
abstract class Pending extends Task {
  touch(): Pending {
    return this;
  }
}
@Variant(Pending)
class Queued extends Pending {
  readonly type = 'queued';
  asTask(): Task {
    return this;
  }
}
const Tasks = seal(Task, { queued: Queued });
declare const ofTask: EventOf<typeof Tasks>;
hasType<'touch' | 'asTask'>()(ofTask);
hasType<'touch'>()(transitionPaths(Tasks)[0]![0]!.event);
