import { shared } from '../registry/shared.js';
import type { AnyClass, Class } from '../registry/types.js';
import type { Container } from './container.js';
import type { Step } from './planner.js';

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

/** What has been resolved in one container. It is kept beside the container, which is never changed. */
export interface Holdings {
  /** By value, or for the scope `singleton` by variant class. A transient concrete is held only to be disposed of. */
  readonly held: WeakMap<object, Held[]>;
  /** The concretes that tests have put in, by variant class. */
  readonly replacements: Map<AnyClass, Class<unknown>>;
  /** By variant class. */
  readonly plans: Map<AnyClass, Plan>;
}

const byContainer = shared('holdings', () => new WeakMap<Container, Holdings>());

/** The holdings of a container. They go when it does. */
export function holdingsOf(container: Container): Holdings {
  let holdings = byContainer.get(container);
  if (!holdings)
    byContainer.set(container, (holdings = { held: new WeakMap(), replacements: new Map(), plans: new Map() }));
  return holdings;
}
