import { Kind, type Of, seal, Variant } from 'sealed-kinds';
import { Cancelled, Draft, Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';

declare const order: Of<typeof Orders>;
declare const known: 'pay' | 'cancel';
declare const typed: string;

if (Orders.can(order, known)) hasType<'pay' | 'cancel'>()(known);
else hasType<'pay' | 'cancel'>()(known);
if (Orders.can(order, typed)) hasType<'pay' | 'cancel'>()(typed);
else hasType<string>()(typed);

hasType<Paid | Cancelled>()(Orders.send(new Draft(), 'pay', 1));
// @ts-expect-error no state has this event
Orders.send(order, 'refund');
// @ts-expect-error the argument is missing
Orders.send(order, 'cancel');
// @ts-expect-error a final state has no events
Orders.send(new Cancelled(''), 'cancel', '');

@Kind()
abstract class Job {
  abstract readonly type: string;
}
@Variant(Job, { transitions: () => ({ start: Running, stop: Done }) })
class Queued extends Job {
  readonly type = 'queued';
  async start() {
    return new Running();
  }
  stop() {
    return new Done();
  }
}
@Variant(Job, { transitions: () => ({ stop: Done }) })
class Running extends Job {
  readonly type = 'running';
  stop(_signal: string) {
    return new Done();
  }
}
@Variant(Job)
class Done extends Job {
  readonly type = 'done';
}
// @ts-expect-error the event has no method
@Variant(Job, { transitions: () => ({ retry: Queued }) })
class Failed extends Job {
  readonly type = 'failed';
}
declare const isLast: boolean;
@Variant(Job, { final: isLast, transitions: () => ({ stop: Done }) })
class Pausing extends Running {}
@Variant(Job, { final: true, transitions: () => ({}) })
class Archived extends Done {}
const Jobs = seal(Job, { queued: Queued, running: Running, done: Done });
declare const job: Job;

hasType<Promise<Running>>()(Jobs.send(job, 'start'));
hasType<Done>()(Jobs.send(job, 'stop', 'SIGTERM'));
hasType<Done>()(Jobs.send(new Queued(), 'stop'));
// @ts-expect-error the job may be running, and then `stop` needs its argument
Jobs.send(job, 'stop');

// Type state, with a default.
class Worker<S extends Of<typeof Jobs> = Queued> {
  constructor(readonly job: S) {}
  stop(this: Worker<Running>): Worker<Done> {
    return new Worker(Jobs.send(this.job, 'stop', 'SIGTERM'));
  }
}
declare const idle: Worker;
// @ts-expect-error only a running worker stops
idle.stop();
// @ts-expect-error the parameter is bounded by the kind
type Wrong = Worker<Draft>;
