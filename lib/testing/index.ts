// Aids for users' tests: paths and coverage of transitions, jobs on a clock that the test sets, and stored shapes.

export { trackTransitions, type TransitionCoverage } from './coverage.js';
export { transitionPaths } from './paths.js';
export type { Transition } from './transitions.js';
export { TestJobs } from './test-jobs.js';
export { assertStoredShape } from './stored-snapshot.js';
