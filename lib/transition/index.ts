// State machines: the graph with its guards and timeouts, its checks, `send` and the diagram.

export type { EventArguments, EventMethod, EventOf, Events, KnownEvent } from './events.js';
export { graphFaults } from './graph-faults.js';
export { graphOf, movesOf } from './graph.js';
export { createTransitions, type Transitions } from './send.js';
export { hasTimeouts, type StateTimeout, timeoutsOf } from './timeouts.js';
