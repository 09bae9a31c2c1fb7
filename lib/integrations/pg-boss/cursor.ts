const FRONT = '-infinity';

/** For how many milliseconds a job that appears behind the cursor, as after a late commit, may be passed over. */
const LIFETIME = 1000;

/**
 * The due time from which a worker in a backlog takes its next jobs. Until a vacuum, the index keeps an entry for each
 * job that is done, and starting from its front would walk over them all.
 */
export class Cursor {
  private time = FRONT;
  private lastAtFront = 0;

  get position(): string {
    return performance.now() - this.lastAtFront < LIFETIME ? this.time : FRONT;
  }

  /**
   * Moves on after a fetch, or back to the front where `to` is `undefined`.
   *
   * @returns Whether it has gone back to jobs that this fetch did not see.
   */
  move(from: string, to: string | undefined): boolean {
    if (from === FRONT) this.lastAtFront = performance.now();
    this.time = to ?? FRONT;
    return to === undefined && from !== FRONT;
  }
}
