import { type AnyClass, type Class, shared } from '../support/index.js';
import type { BuildStep } from './build.js';
import type { Container } from './container.js';
import { disposeOf, endAll } from './lifecycle.js';
import { isTsyringe } from './suppliers/tsyringe-internals.js';

/** A concrete, with everything that was built for it alone. */
export interface BuiltConcrete {
  readonly instance: unknown;
  readonly parts: readonly object[];
  /** Its `@SetUp()` methods, while they run. */
  pending: Promise<void> | undefined;
}

/** A plan that may run again for as long as its assumptions about the container are true. */
interface CachedPlan {
  readonly step: BuildStep;
  readonly canWait: boolean;
  readonly assumptions: readonly (() => boolean)[];
}

/** What has been resolved in one container. Copies of earlier releases share it, so its keys keep their names. */
interface ContainerState {
  /** By value. A transient concrete is listed only if `release` must dispose of it. */
  readonly held: WeakMap<object, BuiltConcrete[]>;
  /** What `replaceConcrete` has put in, by variant class. */
  readonly replacements: Map<AnyClass, { readonly concrete: Class<unknown> }>;
  /** By variant class. */
  readonly plans: Map<AnyClass, CachedPlan>;
  singletons?: Singletons;
}

/** The concretes of the scope `singleton` in one container. */
class Singletons {
  /** By variant class, or by the record of its replacement. */
  readonly held = new Map<object, BuiltConcrete[]>();

  /** tsyringe calls this when the container is disposed of. */
  dispose(): Promise<void> {
    const all = [...this.held.values()].flat();
    this.held.clear();
    return disposeOfConcretes(all);
  }
}

const SINGLETONS = Symbol.for('sealed-kinds.singletons');
const states = shared('holdings 2', () => new WeakMap<Container, ContainerState>());

/** The state of a container, which is garbage-collected with it. */
export function containerStateOf(container: Container): ContainerState {
  let state = states.get(container);
  if (!state) states.set(container, (state = { held: new WeakMap(), replacements: new Map(), plans: new Map() }));
  return state;
}

/** A container's singleton concretes. In tsyringe they are one singleton, so `clearInstances` and `dispose` reach them. */
export function singletonsOf(container: Container): Map<object, BuiltConcrete[]> {
  if (!isTsyringe(container)) return (containerStateOf(container).singletons ??= new Singletons()).held;
  if (!container.isRegistered(SINGLETONS)) container.registerSingleton(SINGLETONS, Singletons);
  return (container.resolve(SINGLETONS) as Singletons).held;
}

/** Disposes of these concretes, each once its set-up has finished. */
export function disposeOfConcretes(concretes: readonly BuiltConcrete[]): Promise<void> {
  return endAll(concretes, ({ pending = Promise.resolve(), parts }) =>
    // Where the set-up fails, `setUpAll` has disposed of the parts, and `resolveAsync` has rejected.
    pending.then(
      () => endAll(parts, disposeOf),
      () => undefined,
    ),
  );
}
