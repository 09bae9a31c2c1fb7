// Building a variant's concrete: planning its dependencies, scopes, set-up and release.

// For users, and for the handles of kinds and products.
export type { Container } from './container.js';
export { concreteFaults, type Concretes, createConcretes } from './handle.js';
export { InjectVariant } from './inject-variant.js';
export { instantiateWith, instantiateWithAsync } from './instantiate-with.js';
export { SetUp } from './set-up.js';

// For an integration with a container of its own: it writes a `Supplier`, and runs the plan that the `Planner` makes.
export { dependenciesOf, NEST_KEYS, type TokenLookup } from './blueprint.js';
export { type BuildStep, nothing, startBuild, type Supplier } from './build.js';
export { type DependencyPath, errorAt, extend, nameOfToken } from './dependency-path.js';
export * as lifecycle from './lifecycle.js';
export { Planner } from './planner.js';
export * as errors from './errors.js';
export { concretePathOf, scopeKeyOf } from './resolve.js';
export { mayBeConfig, refuseEmptyProvider } from './suppliers/empty-configs.js';
export { CHECK_PROVIDER } from './suppliers/plain.js';
export { isDelayed } from './suppliers/tsyringe-internals.js';
export { needsValue } from './value-parts.js';
