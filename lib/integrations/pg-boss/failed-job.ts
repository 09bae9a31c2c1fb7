/** A job that has used up its retries. */
export interface FailedJob {
  /** What `retry` and `discard` take. */
  readonly id: string;
  /** The store's name. With a schema for each tenant, all but the first have theirs in front: `north.orders.state`. */
  readonly store: string;
  /** An `@AfterMove` handler, a timeout, or finding the handlers of a move. */
  readonly task: 'effect' | 'timeout' | 'move';
  /** The handler's name, for an effect. */
  readonly handler: string | undefined;
  /** The `id` of the move that the job follows. */
  readonly moveId: string;
  /** The row's primary key, as text. */
  readonly rowId: string;
  /** How often it was tried. */
  readonly attempts: number;
  /** The name and the message of the last error. */
  readonly reason: string;
  /** When the last attempt failed. */
  readonly failedAt: Date;
}
