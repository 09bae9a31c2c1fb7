import type { VariantEntry } from '../registry/index.js';
import { append, classOf } from '../support/index.js';
import { blueprintOf } from './blueprint.js';
import { startBuild, type Step } from './build.js';
import { concreteClassOf } from './concrete-class.js';
import type { Container } from './container.js';
import { type DependencyPath, startPath } from './dependency-path.js';
import { disposeOfHeld, type Held, type Holdings, holdingsOf, singletonsOf } from './holdings.js';
import { abandon, isDisposable, setUpAll } from './lifecycle.js';
import { needsAsync } from './problems.js';
import { plannerFor } from './suppliers/supplier-for.js';

/** The start of the path for a variant: its concrete, or what a test has put in its place. */
export function rootOf(entry: VariantEntry, container: Container): DependencyPath {
  return startPath(holdingsOf(container).replacements.get(entry.variant)?.concrete ?? concreteClassOf(entry), entry);
}

/** What a concrete is kept under: its value, or in the scope `singleton` something that all values have in common. */
export function scopeKeyOf({ options, variant }: VariantEntry, value: object, container: Container): object {
  return options.scope === 'singleton' ? (holdingsOf(container).replacements.get(variant) ?? variant) : value;
}

/** Runs a plan. Where a constructor throws, what was built before it is disposed of. */
export function run(step: Step, value: object): Held {
  const started = startBuild(value);
  try {
    return { instance: step(started), parts: started.parts, pending: undefined };
  } catch (error) {
    void abandon(started.parts);
    throw error;
  }
}

/** The concrete of a value, built unless its scope keeps one. */
export function resolveSync(entry: VariantEntry, value: object, container: Container): unknown {
  const held = obtain(entry, value, container, false);
  if (held.pending) throw needsAsync(rootOf(entry, container));
  return held.instance;
}

/** The concrete of a value, once it is set up. */
export async function resolveAsync(entry: VariantEntry, value: object, container: Container): Promise<unknown> {
  const held = obtain(entry, value, container, true);
  await held.pending;
  return held.instance;
}

/** Forgets what was built for a value, and disposes of it. */
export function release(value: object, container: Container): Promise<void> {
  const { held } = holdingsOf(container);
  const released = held.get(value) ?? [];
  held.delete(value);
  return disposeOfHeld(released);
}

function obtain(entry: VariantEntry, value: object, container: Container, canWait: boolean): Held {
  const { scope } = entry.options;
  const holdings = holdingsOf(container);
  const store: WeakMap<object, Held[]> = scope === 'singleton' ? singletonsOf(container) : holdings.held;
  const key = scopeKeyOf(entry, value, container);
  const kept = scope === 'transient' ? undefined : store.get(key)?.[0];
  if (kept) return kept;
  const made = build(entry, value, container, holdings, canWait);
  if (scope !== 'transient' || made.parts.some(isDisposable)) append(store, key, made);
  if (canWait && made.parts.some(needsSetUp)) made.pending = finishSetUp(made, store, key);
  return made;
}

function build(entry: VariantEntry, value: object, container: Container, { plans }: Holdings, canWait: boolean): Held {
  const known = plans.get(entry.variant);
  if (known && (canWait || !known.canWait) && known.assumptions.every((stillHolds) => stillHolds()))
    return run(known.step, value);
  const planner = plannerFor(container, canWait);
  const step = planner.concrete(rootOf(entry, container));
  const made = run(step, value);
  plans.set(entry.variant, { step, canWait, assumptions: planner.assumptions });
  return made;
}

async function finishSetUp(held: Held, store: WeakMap<object, Held[]>, key: object): Promise<void> {
  await setUpAll(held.parts, () => store.set(key, store.get(key)?.filter((other) => other !== held) ?? []));
  held.pending = undefined;
}

function needsSetUp(part: object): boolean {
  return blueprintOf(classOf(part)).setUpMethods.length > 0;
}
