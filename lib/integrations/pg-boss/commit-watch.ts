/** How many milliseconds pass between two looks at the open transactions. */
const INTERVAL = 20;

/** Tells when the callers' transactions end. Clients have no hook for that, and `LISTEN` would take a connection. */
export class CommitWatch {
  private readonly open = new Set<string>();
  private timer: NodeJS.Timeout | undefined;

  /** @param endedAmong - Asks which of some transactions have ended. It gives nothing where the database is away. */
  constructor(
    private readonly endedAmong: (ids: readonly string[]) => Promise<readonly string[] | undefined>,
    private readonly onEnd: () => void,
  ) {}

  add(id: string): void {
    this.open.add(id);
    this.timer ??= setTimeout(() => void this.look(), INTERVAL);
  }

  clear(): void {
    this.open.clear();
    clearTimeout(this.timer);
  }

  private async look(): Promise<void> {
    const ids = [...this.open];
    // After an outage, polling finds their jobs.
    const ended = (await this.endedAmong(ids)) ?? ids;
    for (const id of ended) this.open.delete(id);
    if (ended.length > 0) this.onEnd();
    this.timer = this.open.size > 0 ? this.timer?.refresh() : undefined;
  }
}
