export { type TransitionCoverage, trackTransitions } from './coverage.js';
export { transitionPaths } from './paths.js';
export type { Transition } from './transitions.js';
