import {
  declarationsOf,
  declaredTimeoutsOf,
  kindsAround,
  type VariantEntry,
  type VariantRecord,
} from '../registry/index.js';
import { didYouMean, type DefinitionFault, isPlainObject, nameOf, quote } from '../support/index.js';
import { type Graph, movesOf } from './graph.js';

/** Checks that each event has a method and sound targets, and that each guard and timeout has an event. */
export function* eventFaults(graph: Graph): Iterable<DefinitionFault> {
  const { entries, kind } = graph.table;
  for (const state of entries) yield* methodFaults(graph, state);
  yield* graph.faults;
  for (const state of entries) {
    // An item that is no timeout at all is reported with the options.
    const events = new Set(declaredTimeoutsOf(state).map((timeout) => timeout?.event));
    for (const event of events) if (typeof event === 'string') yield* timeoutFaults(graph, state, event);
  }
  // A kind around this one may guard an event that only its other states have. Its own `seal` checks that.
  const outerKinds = kindsAround(kind).slice(1);
  for (const owner of new Set(entries.flatMap(declarationsOf))) {
    if (!outerKinds.includes(owner.variant)) yield* guardFaults(graph, owner);
  }
}

function* methodFaults(graph: Graph, state: VariantEntry): Iterable<DefinitionFault> {
  const { name, variant } = state;
  for (const [event, { declaredBy }] of movesOf(graph, state)) {
    if (typeof Reflect.get(variant.prototype, event) === 'function') continue;
    const source = declaredBy === variant ? '' : ` from ${nameOf(declaredBy)}`;
    const message = `${name} has the event ${quote(event)}${source} but no method of that name. Add one that returns the next state; a field with an arrow function is not a method.`;
    yield { code: 'GRAPH_MISSING_METHOD', message };
  }
}

function* guardFaults(graph: Graph, owner: VariantRecord): Iterable<DefinitionFault> {
  const { guards } = owner.options;
  if (!isPlainObject(guards)) return;
  const name = nameOf(owner.variant);
  const states = graph.table.entries.filter((state) => declarationsOf(state).includes(owner));
  const events = new Set(states.flatMap((state) => [...movesOf(graph, state).keys()]));
  for (const [event, guard] of Object.entries(guards)) {
    if (!events.has(event)) {
      const message = `${name} has a guard on ${quote(event)}, which is not one of its events.${cureFor(event, events)}`;
      yield { code: 'GRAPH_UNKNOWN_EVENT', message };
    }
    if (typeof guard === 'function' && guard.length > 2) {
      const message = `The guard on ${quote(event)} of ${name} takes ${guard.length} parameters, but is given only the state and the caller's context. Check an event's arguments in its method.`;
      yield { code: 'GUARD_INVALID', message };
    }
  }
}

function* timeoutFaults(graph: Graph, state: VariantEntry, event: string): Iterable<DefinitionFault> {
  const moves = movesOf(graph, state);
  const method: unknown = Reflect.get(state.variant.prototype, event);
  if (!moves.has(event)) {
    const message = `${state.name} has a timeout that sends ${quote(event)}, which is not one of its events.${cureFor(event, moves.keys())}`;
    yield { code: 'GRAPH_UNKNOWN_EVENT', message };
  } else if (typeof method === 'function' && method.length > 0) {
    const message = `${state.name} has a timeout that sends ${quote(event)} without arguments, but ${event}() takes some. Give each parameter a default value, or add an event for the timeout.`;
    yield { code: 'TIMEOUT_INVALID', message };
  }
}

function cureFor(event: string, events: Iterable<string>): string {
  return ` Add it to \`transitions\`.${didYouMean(event, events)}`;
}
