import { type AnyClass, type Class, shared } from '../support/index.js';
import type { Step } from './build.js';
import type { Container } from './container.js';
import { disposeOf, endAll } from './lifecycle.js';
import { isTsyringe } from './suppliers/tsyringe-internals.js';

/** A concrete, with everything that was built for it alone. */
export interface Held {
  readonly instance: unknown;
  readonly parts: readonly object[];
  /** The set-up, until it has finished. */
  pending: Promise<void> | undefined;
}

/** A plan that has run, and may run again while the container's registrations stay the same. */
export interface Plan {
  readonly step: Step;
  readonly canWait: boolean;
  readonly assumptions: readonly (() => boolean)[];
}

/** What has been resolved in one container. It is kept beside the container. */
export interface Holdings {
  /** By value. A transient concrete is held only to be disposed of. */
  readonly held: WeakMap<object, Held[]>;
  /** The concretes that tests have put in, by variant class. */
  readonly replacements: Map<AnyClass, { readonly concrete: Class<unknown> }>;
  /** By variant class. */
  readonly plans: Map<AnyClass, Plan>;
  singletons?: Singletons;
}

/** The concretes of the scope `singleton` in one container. */
class Singletons {
  /** By variant class, or by the record of its replacement. */
  readonly held = new Map<object, Held[]>();

  /** tsyringe calls this when the container is disposed of. */
  dispose(): Promise<void> {
    const all = [...this.held.values()].flat();
    this.held.clear();
    return disposeOfHeld(all);
  }
}

const SINGLETONS = Symbol.for('sealed-kinds.singletons');
const byContainer = shared('holdings 2', () => new WeakMap<Container, Holdings>());

/** The holdings of a container. They go when it does. */
export function holdingsOf(container: Container): Holdings {
  let holdings = byContainer.get(container);
  if (!holdings)
    byContainer.set(container, (holdings = { held: new WeakMap(), replacements: new Map(), plans: new Map() }));
  return holdings;
}

/** A container's singleton concretes. tsyringe keeps them as one singleton, and so clears and disposes of them too. */
export function singletonsOf(container: Container): Map<object, Held[]> {
  if (!isTsyringe(container)) return (holdingsOf(container).singletons ??= new Singletons()).held;
  if (!container.isRegistered(SINGLETONS)) container.registerSingleton(SINGLETONS, Singletons);
  return (container.resolve(SINGLETONS) as Singletons).held;
}

/** Disposes of these concretes, each once its set-up has finished. */
export function disposeOfHeld(held: readonly Held[]): Promise<void> {
  return endAll(held, ({ pending = Promise.resolve(), parts }) =>
    // A set-up that fails disposes of its own parts, and its callers hear of it.
    pending.then(
      () => endAll(parts, disposeOf),
      () => undefined,
    ),
  );
}
