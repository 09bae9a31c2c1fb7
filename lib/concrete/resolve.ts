import { append } from '../registry/records.js';
import type { VariantEntry } from '../registry/table.js';
import { blueprintOf } from './blueprint.js';
import { concreteClassOf } from './concrete-class.js';
import type { Container } from './container.js';
import { type Held, type Holdings, holdingsOf } from './holdings.js';
import { abandon, disposeOf, disposerOf, endAll, setUpAll } from './lifecycle.js';
import { Planner, startBuild, type Step } from './planner.js';
import { needsAsync } from './problems.js';
import { startTrail, type Trail } from './trail.js';

/** The start of the trail for a variant: its concrete, or what a test has put in its place. */
export function rootOf(entry: VariantEntry, { replacements }: Holdings): Trail {
  return startTrail(replacements.get(entry.variant) ?? concreteClassOf(entry), entry);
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
export function resolveNow(entry: VariantEntry, value: object, container: Container): unknown {
  const holdings = holdingsOf(container);
  const kept = keptFor(entry, value, holdings);
  if (kept?.pending) throw needsAsync(rootOf(entry, holdings));
  if (kept) return kept.instance;
  const made = build(entry, value, container, holdings, false);
  keep(entry, value, holdings, made);
  return made.instance;
}

/** The concrete of a value, once it is set up. */
export async function resolveLater(entry: VariantEntry, value: object, container: Container): Promise<unknown> {
  const holdings = holdingsOf(container);
  let held = keptFor(entry, value, holdings);
  if (!held) {
    held = build(entry, value, container, holdings, true);
    keep(entry, value, holdings, held);
    if (held.parts.some(needsSetUp)) held.pending = finish(held, keyOf(entry, value), holdings);
  }
  await held.pending;
  return held.instance;
}

/** Forgets what was built for a value, and disposes of it. */
export async function release(value: object, container: Container): Promise<void> {
  const { held } = holdingsOf(container);
  const released = held.get(value) ?? [];
  held.delete(value);
  await endAll(released, ({ pending = Promise.resolve(), parts }) =>
    // A set-up that fails disposes of its own parts, and its callers hear of it.
    pending.then(
      () => endAll(parts, disposeOf),
      () => undefined,
    ),
  );
}

function build(entry: VariantEntry, value: object, container: Container, holdings: Holdings, canWait: boolean): Held {
  const known = holdings.plans.get(entry.variant);
  if (known && (canWait || !known.canWait) && known.assumptions.every((holds) => holds()))
    return run(known.step, value);
  const planner = new Planner(container, canWait);
  const step = planner.token(rootOf(entry, holdings));
  const made = run(step, value);
  holdings.plans.set(entry.variant, { step, canWait, assumptions: planner.assumptions });
  return made;
}

async function finish(held: Held, key: object, holdings: Holdings): Promise<void> {
  await setUpAll(held.parts, () =>
    holdings.held.set(key, holdings.held.get(key)?.filter((other) => other !== held) ?? []),
  );
  held.pending = undefined;
}

function needsSetUp(part: object): boolean {
  return blueprintOf(part.constructor).needsSetUp;
}

function keyOf({ options, variant }: VariantEntry, value: object): object {
  return options.scope === 'singleton' ? variant : value;
}

function keptFor(entry: VariantEntry, value: object, { held }: Holdings): Held | undefined {
  return entry.options.scope === 'transient' ? undefined : held.get(keyOf(entry, value))?.[0];
}

function keep(entry: VariantEntry, value: object, { held }: Holdings, made: Held): void {
  if (entry.options.scope !== 'transient' || made.parts.some(disposerOf)) append(held, keyOf(entry, value), made);
}
