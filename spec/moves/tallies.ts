import { Kind, seal, stay, Variant } from 'sealed-kinds';

/** A machine that counts in one visit. Its three deadlines are not listed in their order. */
@Kind()
export abstract class Tally {}

@Variant(Tally, {
  transitions: () => ({ add: stay, warn: stay, remind: stay, close: Closed }),
  timeout: [
    { event: 'warn', at: (open) => open.after(1) },
    { event: 'close', at: (open) => open.after(1) },
    { event: 'remind', at: (open) => open.after(0) },
  ],
})
export class Open extends Tally {
  constructor(
    readonly count = 0,
    readonly dueAt: number | null = null,
  ) {
    super();
  }
  after(milliseconds: number): Date | null {
    return this.dueAt === null ? null : new Date(this.dueAt + milliseconds);
  }
  add(): Open {
    return new Open(this.count + 1, this.dueAt);
  }
  warn(): Open {
    return this;
  }
  remind(): Open {
    return this;
  }
  close(): Closed {
    return new Closed();
  }
}

@Variant(Tally)
export class Closed extends Tally {}

export const Tallies = seal(Tally, { open: Open, closed: Closed });
