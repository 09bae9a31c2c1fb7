import type { ContextOf } from '../../registry/index.js';
import type { EventArguments, EventMethod, Events, KnownEvent } from '../../transition/index.js';

/**
 * A move of a stored row, as a handler gets it.
 *
 * @typeParam K - The kind.
 * @typeParam After - The states that the handler's `to` selects.
 * @typeParam Before - The states that its `from` selects.
 */
export interface Move<K, After extends K = K, Before extends K | undefined = K | undefined> {
  /** A UUID that stays the same however often a handler runs: use it as an idempotency key. */
  readonly id: string;
  /** The row's primary key, as text. A composite key is a JSON array of texts. */
  readonly rowId: string;
  /** The event that was sent. `start` sends none. */
  readonly event: string | undefined;
  /** The state that was left. `start` leaves none. */
  readonly before: Before;
  /** The state that was reached, as it was then. The row may have moved on since. */
  readonly after: After;
  /** As given to the store's `as`. */
  readonly actor: string | undefined;
  /** As given to the store's `as`. */
  readonly note: string | undefined;
  /** As given to the store's `as`. The moves that follow from this one, by a timeout or by `send`, have it too. */
  readonly context?: ContextOf<K> | undefined;
  /**
   * Whether the job is kept as failed if this attempt throws. In an `@OnMove` handler it is `false`. The store always
   * sets it: it is optional so that a test may write a move by hand.
   */
  readonly isLastAttempt?: boolean;
  /** The time of the move. */
  readonly at: Date;
  /** Whether the row has not moved on. Every later move but a stay counts, even one to the same state. */
  isCurrent(): Promise<boolean>;
  /**
   * Sends the row its next event, unless it has moved on since this move. Guards get no context.
   *
   * @returns The new state, or `undefined` where the row has moved on and nothing was done.
   */
  send<Event extends string>(
    event: KnownEvent<Event, Events<After, K>>,
    ...args: EventArguments<After, Event>
  ): Promise<Awaited<ReturnType<EventMethod<After, Event>>> | undefined>;
}

/** A move without the types that tie it to one kind. */
export interface AnyMove extends Omit<Move<object>, 'send'> {
  send(event: string, ...args: unknown[]): Promise<object | undefined>;
}
