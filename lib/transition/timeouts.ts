import { declarationsOf, type KindTable, type RecordedOptions, type VariantEntry } from '../registry/index.js';
import { DefinitionError, describe, isInstance } from '../support/index.js';

/** A state's timeout, for whatever keeps the clock. */
export interface StateTimeout {
  /** The event to send, without arguments. */
  readonly event: string;
  /** When to send it, which may be in the past. `undefined` where this value has no deadline. */
  dueAt(state: object, enteredAt: Date): Date | undefined;
}

/** The `timeout` option that holds for a state: its own, else that of the nearest inner kind around it. */
export function declaredTimeoutOf(state: VariantEntry): RecordedOptions['timeout'] {
  return declarationsOf(state).find(({ options }) => options.timeout)?.options.timeout;
}

/** Whether any state of a kind has a timeout. */
export function hasTimeouts(table: KindTable): boolean {
  return table.entries.some(declaredTimeoutOf);
}

/** The timeout of a state, if it has one. */
export function timeoutOf(entry: VariantEntry): StateTimeout | undefined {
  const declared = declaredTimeoutOf(entry);
  if (!declared) return undefined;
  const { event, at, after = 0 } = declared;
  return {
    event,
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
