/** Lets a limited number of tasks run at once, in the order in which they came. */
export class Limiter {
  private running = 0;
  /** The function that admits each waiter. */
  private readonly waiters = new Set<() => void>();
  /** One iterator for good, since a new one would first step over every entry that was deleted. */
  private readonly inOrder = this.waiters.values();

  constructor(private readonly limit: number) {}

  get isIdle(): boolean {
    return this.running === 0;
  }

  get hasRoom(): boolean {
    return this.running < this.limit;
  }

  async run<T>(task: () => Promise<T>): Promise<T> {
    // With room, the task begins before this returns: a quarantine must pause workers before they fetch.
    const admitted = this.enter();
    if (admitted !== true) await admitted;
    try {
      return await task();
    } finally {
      this.leave();
    }
  }

  /**
   * Takes a free slot at once, or waits for one. Gives `false` if the time ran out first.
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
        this.waiters.delete(admit);
        resolve(isAdmitted);
      };
      const admit = (): void => end(true);
      this.waiters.add(admit);
      const watch = (): void => {
        const left = timeLeft?.() ?? Infinity;
        if (left <= 0) end(false);
        // Node runs a timer at once if its delay does not fit 32 bits.
        else if (left < 2 ** 31) timer = setTimeout(watch, left);
      };
      watch();
    });
  }

  /** Frees a slot, for the first waiter if there is one. */
  leave(): void {
    if (this.waiters.size > 0) this.inOrder.next().value?.();
    else this.running -= 1;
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
