import type { VariantEntry } from '../registry/index.js';
import { describe, didYouMean, nameOf, quote, quoteAll, TransitionError } from '../support/index.js';
import { graphOf, movesOf, type StateEvent } from './graph.js';
import { runGuards } from './guards.js';

/** The error for an event that the state does not have. */
export function notAllowed(state: object, from: VariantEntry, event: string, context: unknown): TransitionError {
  const graph = graphOf(from.table);
  const details = refusedEventOf(state, from, event, context);
  const events = [...movesOf(graph, from).keys()];
  const none = events.length > 0 ? 'It allows no event now.' : 'It allows no event.';
  const choices = details.allowed.length > 0 ? `It allows ${quoteAll(details.allowed)}.` : none;
  // A caller is not told of an event that they may not send.
  const suggestions = context === undefined ? events : details.allowed;
  const hint = graph.moves.some((moves) => moves.has(event)) ? '' : didYouMean(event, suggestions);
  const message = `${describeState(from)} does not allow ${quote(event)}. ${choices}${hint}`;
  return new TransitionError('TRANSITION_NOT_ALLOWED', message, details);
}

/** The error for an event that a guard refused, with or without a reason. */
export function guardRefused(
  state: object,
  from: VariantEntry,
  event: string,
  context: unknown,
  reason?: string,
): TransitionError {
  const message = `${describeState(from)} does not allow ${quote(event)} now. ${reason ?? 'Its guard refused it.'}`;
  return new TransitionError('TRANSITION_GUARD_REFUSED', message, {
    ...refusedEventOf(state, from, event, context, event),
    reason,
  });
}

/** The error for a method that returned something else than its table says. */
export function wrongTarget(
  state: object,
  from: VariantEntry,
  event: string,
  context: unknown,
  next: unknown,
): TransitionError {
  const { targets, exits, stays } = movesOf(graphOf(from.table), from).get(event) as StateEvent;
  const expected = [...targets, ...exits].map(({ variant }) => nameOf(variant)).join(' or ');
  const message =
    `${from.name}.${event}() returned ${describe(next)}, but the transitions of ${from.table.name} say ${expected}. ` +
    `Return that, or add the state to the table.${stays ? ' `stay` stands for the variant that was sent the event.' : ''}`;
  return new TransitionError('TRANSITION_WRONG_TARGET', message, refusedEventOf(state, from, event, context));
}

/** The error for a state that an earlier `send` has consumed. */
export function alreadyLeft({ table, tag, name }: VariantEntry, event: string): TransitionError {
  const message =
    `This ${name} cannot take ${quote(event)}: ${table.name} has consumeOnSend, and an earlier send left it. ` +
    'Use the state that that send returned.';
  const details = { kind: table.name, state: tag, event, allowed: [] };
  return new TransitionError('TRANSITION_STATE_CONSUMED', message, details);
}

function describeState({ table, tag, name }: VariantEntry): string {
  return `${table.name} in the state ${quote(tag)} (${name})`;
}

type RefusedEvent = ConstructorParameters<typeof TransitionError>[2];

function refusedEventOf(
  state: object,
  from: VariantEntry,
  event: string,
  context: unknown,
  refused?: string,
): RefusedEvent {
  const allowed = [...movesOf(graphOf(from.table), from)].filter(([other, move]) => {
    try {
      return other !== refused && runGuards(state, from, other, move, context) === true;
    } catch {
      // A broken guard of another event must not hide why this one failed. Sending its own event shows it.
      return false;
    }
  });
  return { kind: from.table.name, state: from.tag, event, allowed: allowed.map(([other]) => other) };
}
