import { Kind, moveContext, seal, stay, Variant } from 'sealed-kinds';

/** A tenant's tab. It knows its owner, so that a test sees where it is in the wrong hands. */
@Kind()
export abstract class Tab {
  declare readonly [moveContext]?: { tenant: string };
  constructor(
    readonly owner = '',
    readonly count = 0,
  ) {}
}

@Variant(Tab, {
  transitions: () => ({ add: stay, bill: stay, confirm: stay, remind: stay, close: Closed }),
  timeout: [
    { event: 'remind', at: (open) => (open.dueAt === null ? null : new Date(open.dueAt)) },
    { event: 'close', at: (open) => (open.dueAt === null ? null : new Date(open.dueAt + 100)) },
  ],
})
export class Open extends Tab {
  constructor(
    owner = '',
    count = 0,
    readonly dueAt: number | null = null,
  ) {
    super(owner, count);
  }
  add(): Open {
    return new Open(this.owner, this.count + 1);
  }
  bill(): Open {
    return this;
  }
  confirm(): Open {
    return new Open(this.owner, this.count, this.dueAt ?? Date.now() + 500);
  }
  remind(): Open {
    return this;
  }
  close(): Closed {
    return new Closed(this.owner, this.count);
  }
}

@Variant(Tab)
export class Closed extends Tab {}

export const Tabs = seal(Tab, { open: Open, closed: Closed });

export const TENANTS = ['north', 'south', 'west'];

/** How tenants are kept apart. */
export type Separation = 'row-level security' | 'a pool for each schema' | "the caller's search_path";

/** What a test asks of a replica. */
export type Command = 'install' | 'start' | 'stop' | 'hang' | Request;

/** An event for a tenant's row, with its idempotency key. */
export interface Request {
  tenant: string;
  id: number;
  event: 'add' | 'bill';
  key: string;
}
