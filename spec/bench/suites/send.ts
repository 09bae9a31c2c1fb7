import { Kind, seal, Variant } from 'sealed-kinds';
import { assign, createMachine, transition } from 'xstate';
import { compare } from '../measure';
import { warmWithOtherKinds } from '../subjects/generated';
import { indexes } from '../subjects/random';

@Kind()
abstract class Ticket {
  abstract readonly type: string;
  constructor(readonly hours: number) {}
}
@Variant(Ticket, { initial: true, transitions: () => ({ start: Active, close: Closed }) })
class Open extends Ticket {
  readonly type = 'open';
  start(hours: number) {
    return new Active(this.hours + hours);
  }
  close(hours: number) {
    return new Closed(this.hours + hours);
  }
}
@Variant(Ticket, { transitions: () => ({ block: Blocked, close: Closed }) })
class Active extends Ticket {
  readonly type = 'active';
  block(hours: number) {
    return new Blocked(this.hours + hours);
  }
  close(hours: number) {
    return new Closed(this.hours + hours);
  }
}
@Variant(Ticket, { transitions: () => ({ start: Active }) })
class Blocked extends Ticket {
  readonly type = 'blocked';
  start(hours: number) {
    return new Active(this.hours + hours);
  }
}
@Variant(Ticket, { transitions: () => ({ reopen: Open }) })
class Closed extends Ticket {
  readonly type = 'closed';
  reopen(hours: number) {
    return new Open(this.hours + hours);
  }
}
const Tickets = seal(Ticket, { open: Open, active: Active, blocked: Blocked, closed: Closed });

const actions = assign(({ context, event }: any) => ({ hours: context.hours + event.hours }));
const to = (target: string) => ({ target, actions });
const machine = createMachine({
  initial: 'open',
  context: { hours: 0 },
  states: {
    open: { on: { start: to('active'), close: to('closed') } },
    active: { on: { block: to('blocked'), close: to('closed') } },
    blocked: { on: { start: to('active') } },
    closed: { on: { reopen: to('open') } },
  },
});

warmWithOtherKinds();
const moves = [
  ['open', 'start'],
  ['open', 'close'],
  ['active', 'block'],
  ['active', 'close'],
  ['blocked', 'start'],
  ['closed', 'reopen'],
] as const;
const steps = indexes(moves.length, 5000).map((index, at) => ({
  from: moves[index]![0],
  event: moves[index]![1],
  hours: at % 9,
}));

compare(
  'send',
  {
    name: 'send',
    inputs: steps.map(({ from, event, hours }) => ({ state: new Tickets.variants[from](1), event, hours })),
    run: ({ state, event, hours }) => Tickets.send<Ticket, 'start'>(state, event, hours),
    view: (state) => [state.type, state.hours],
  },
  {
    name: 'XState transition',
    inputs: steps.map(({ from, event, hours }) => ({
      snapshot: machine.resolveState({ value: from, context: { hours: 1 } }),
      event: { type: event, hours },
    })),
    run: ({ snapshot, event }) => transition(machine, snapshot, event)[0],
    view: (snapshot) => [snapshot.value, snapshot.context.hours],
  },
  0.01,
);
