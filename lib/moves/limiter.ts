interface Waiter {
  readonly admit: () => void;
  previous: Waiter | undefined;
  next: Waiter | undefined;
}

/** Lets a limited number of tasks run at once, in the order in which they came. */
export class Limiter {
  private running = 0;
  // A linked list, since a waiter that gives up leaves from the middle.
  private first: Waiter | undefined;
  private last: Waiter | undefined;

  constructor(private readonly limit: number) {}

  get isIdle(): boolean {
    return this.running === 0;
  }

  get hasRoom(): boolean {
    return this.running < this.limit;
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    const admitted = this.enter();
    if (admitted !== true) await admitted;
    try {
      return await task();
    } finally {
      this.leave();
    }
  }

  /**
   * Takes a place, and tells whether it got one.
   *
   * @param timeLeft - How many more milliseconds to wait. It is asked again when those have passed.
   */
  enter(timeLeft?: () => number): true | Promise<boolean> {
    if (this.hasRoom) {
      this.running += 1;
      return true;
    }
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const end = (isAdmitted: boolean): void => {
        clearTimeout(timer);
        this.remove(waiter);
        resolve(isAdmitted);
      };
      const waiter = this.append(() => end(true));
      const watch = (): void => {
        const left = timeLeft?.() ?? Infinity;
        if (left <= 0) end(false);
        // Node runs a timer at once if its delay does not fit 32 bits.
        else if (left < 2 ** 31) timer = setTimeout(watch, left);
      };
      watch();
    });
  }

  /** Gives a place up, to the first waiter if there is one. */
  leave(): void {
    if (this.first) this.first.admit();
    else this.running -= 1;
  }

  private append(admit: () => void): Waiter {
    const waiter: Waiter = { admit, previous: this.last, next: undefined };
    if (this.last) this.last.next = waiter;
    else this.first = waiter;
    return (this.last = waiter);
  }

  private remove({ previous, next }: Waiter): void {
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.last = previous;
  }
}

/** A limiter for each key, kept only while it is in use. */
export class KeyedLimiter {
  private readonly limiters = new Map<string, Limiter>();

  constructor(private readonly limit: number) {}

  enter(key: string): true | Promise<boolean> {
    let limiter = this.limiters.get(key);
    if (!limiter) this.limiters.set(key, (limiter = new Limiter(this.limit)));
    return limiter.enter();
  }

  leave(key: string): void {
    const limiter = this.limiters.get(key) as Limiter;
    limiter.leave();
    if (limiter.isIdle) this.limiters.delete(key);
  }
}
