import { declaredTimeoutsOf, type KindTable, type RecordedTimeout, type VariantEntry } from '../registry/index.js';
import { DefinitionError, describe, isInstance, perObject } from '../support/index.js';

/** A state's timeout, for whatever keeps the clock. */
export interface StateTimeout {
  /** The event to send, without arguments. */
  readonly event: string;
  /** Whether `at` reads its time from the state, so that a stay may change it. */
  readonly isDeadline: boolean;
  /** When to send it, which may be in the past. `undefined` where this value has no deadline. */
  dueAt(state: object, enteredAt: Date): Date | undefined;
}

/** Whether any state of a kind has a timeout. */
export function hasTimeouts(table: KindTable): boolean {
  return table.entries.some((state) => timeoutsOf(state).length > 0);
}

/** The timeouts of a state, in the order of their declaration. */
export const timeoutsOf: (entry: VariantEntry) => readonly StateTimeout[] = perObject((entry: VariantEntry) =>
  declaredTimeoutsOf(entry).map((declared) => readTimeout(entry, declared)),
);

function readTimeout(entry: VariantEntry, { event, at, after = 0 }: RecordedTimeout): StateTimeout {
  return {
    event,
    isDeadline: at !== undefined,
    dueAt(state, enteredAt) {
      const due = at ? at(state) : new Date(enteredAt.getTime() + after);
      if (due === null || due === undefined) return undefined;
      const time = isInstance(due, Date) ? (due as Date).getTime() : undefined;
      if (time !== undefined && !Number.isNaN(time)) return new Date(time);
      const given = time === undefined ? describe(due) : 'an invalid Date';
      throw new DefinitionError(
        'TIMEOUT_INVALID',
        `The timeout of ${entry.name} is due at ${given}. Let \`at\` return a valid Date, or null where there is no deadline.`,
      );
    },
  };
}
