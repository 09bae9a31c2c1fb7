import { IsInt, IsOptional } from 'class-validator';
import { columns, Holds, Kind, make, moveContext, seal, stay, Variant } from 'sealed-kinds';

export const DAY = 86_400_000;
export const START = new Date('2030-01-01T00:00:00Z');
export const day = (number: number) => new Date(START.getTime() + number * DAY);

/** A machine with stays, guards that ask who calls, and timeouts of both sorts. */
@Kind()
export abstract class Ticket {
  declare readonly [moveContext]?: { tenant?: string; role?: string };
}

@Variant(Ticket, {
  transitions: () => ({
    note: stay,
    remind: stay,
    ring: stay,
    snooze: stay,
    resolve: [stay, Closed],
    reopen: Open,
    expire: Closed,
  }),
  guards: {
    reopen: (_, context) => context?.role === 'agent' || 'Only an agent reopens.',
    expire: (_, context) => context === undefined,
  },
  timeout: [
    { event: 'remind', after: DAY },
    { event: 'remind', after: 2 * DAY },
    { event: 'ring', at: (open) => open.alarmAt },
    { event: 'expire', after: 10 * DAY },
  ],
})
export class Open extends Ticket {
  @IsInt() notes: number = 0;
  @IsOptional() @Holds(() => Date) alarmAt?: Date | null;
  note(): Open {
    this.notes += 1;
    return this;
  }
  remind(): Open {
    return this;
  }
  ring(): Open {
    return this;
  }
  snooze(until: Date | null): Open {
    this.alarmAt = until;
    return this;
  }
  resolve(isDone: boolean): Open | Closed {
    return isDone ? new Closed() : this;
  }
  reopen(): Open {
    return make(Open, { notes: 0 });
  }
  expire(): Closed {
    return new Closed();
  }
}

/** Its deadlines move it to itself, as machines did before `stay`. */
@Variant(Ticket, {
  transitions: () => ({ nag: Overdue, warn: Overdue, close: Closed }),
  timeout: [
    { event: 'nag', at: (overdue) => overdue.alarmAt },
    { event: 'warn', at: (overdue) => overdue.alarmAt },
  ],
})
export class Overdue extends Ticket {
  @IsOptional() @Holds(() => Date) alarmAt?: Date | null;
  nag(): Overdue {
    return this;
  }
  warn(): Overdue {
    return this;
  }
  close(): Closed {
    return new Closed();
  }
}

@Variant(Ticket)
export class Closed extends Ticket {}

export const Tickets = seal(Ticket, { open: Open, overdue: Overdue, closed: Closed });

export const TicketColumns = columns(Tickets, { tag: 'status', fields: { notes: 'notes', alarmAt: 'alarm' } });

/** A table with the state both ways. A store uses one of them. */
export const createTickets = (name = 'tickets') =>
  `CREATE TABLE ${name} (
    id int PRIMARY KEY, tenant text, gone timestamptz,
    state jsonb DEFAULT '{"type":"open","notes":0}', status text DEFAULT 'open', notes int DEFAULT 0, alarm timestamptz
  )`;
