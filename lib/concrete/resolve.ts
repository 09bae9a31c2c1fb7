import { loadIfLazy, type VariantEntry } from '../registry/index.js';
import { append, type Class, classOf, importCycle, nameOf, ResolveError } from '../support/index.js';
import { blueprintOf } from './blueprint.js';
import { type BuildStep, startBuild, type Supplier } from './build.js';
import { type BuiltConcrete, containerStateOf, disposeOfConcretes, singletonsOf } from './container-state.js';
import type { Container } from './container.js';
import { type DependencyPath, nameOfVariant, startPath } from './dependency-path.js';
import { needsAsync } from './errors.js';
import { abandon, isDisposable, setUpAll } from './lifecycle.js';
import { Planner } from './planner.js';
import { ByNameSupplier } from './suppliers/by-name.js';
import { InversifySupplier } from './suppliers/inversify.js';
import { PlainSupplier } from './suppliers/plain.js';
import { isTsyringe } from './suppliers/tsyringe-internals.js';
import { TsyringeSupplier } from './suppliers/tsyringe.js';

/** The start of the path for a variant: its concrete, or the class given to `replaceConcrete`. */
export function concretePathOf(entry: VariantEntry, container: Container): DependencyPath {
  const replacement = containerStateOf(container).replacements.get(entry.variant);
  return startPath(replacement?.concrete ?? concreteClassOf(entry), entry);
}

/** A concrete's cache key: its value, or in the scope `singleton` its variant or that variant's replacement. */
export function scopeKeyOf({ options, variant }: VariantEntry, value: object, container: Container): object {
  return options.scope === 'singleton' ? (containerStateOf(container).replacements.get(variant) ?? variant) : value;
}

/** Runs a plan. Where a constructor throws, what was built before it is disposed of. */
export function runPlan(step: BuildStep, value: object): BuiltConcrete {
  const started = startBuild(value);
  try {
    return { instance: step(started), parts: started.parts, pending: undefined };
  } catch (error) {
    void abandon(started.parts);
    throw error;
  }
}

/** The concrete of a value, built unless its scope has cached one. */
export function resolveSync(entry: VariantEntry, value: object, container: Container): unknown {
  const built = obtain(entry, value, container, false);
  if (built.pending) throw needsAsync(concretePathOf(entry, container));
  return built.instance;
}

/** The concrete of a value, once it is set up. */
export async function resolveAsync(entry: VariantEntry, value: object, container: Container): Promise<unknown> {
  const built = obtain(entry, value, container, true);
  await built.pending;
  return built.instance;
}

/** Forgets what was built for a value, and disposes of it. */
export function release(value: object, container: Container): Promise<void> {
  const concretes = containerStateOf(container).held;
  const released = concretes.get(value) ?? [];
  concretes.delete(value);
  return disposeOfConcretes(released);
}

function obtain(entry: VariantEntry, value: object, container: Container, canWait: boolean): BuiltConcrete {
  const { scope } = entry.options;
  const store: WeakMap<object, BuiltConcrete[]> =
    scope === 'singleton' ? singletonsOf(container) : containerStateOf(container).held;
  const key = scopeKeyOf(entry, value, container);
  const cached = scope === 'transient' ? undefined : store.get(key)?.[0];
  if (cached) return cached;
  const built = build(entry, value, container, canWait);
  if (scope !== 'transient' || built.parts.some(isDisposable)) append(store, key, built);
  if (canWait && built.parts.some(needsSetUp)) built.pending = finishSetUp(built, store, key);
  return built;
}

function build(entry: VariantEntry, value: object, container: Container, canWait: boolean): BuiltConcrete {
  const { plans } = containerStateOf(container);
  const cached = plans.get(entry.variant);
  if (cached && (canWait || !cached.canWait) && cached.assumptions.every((stillHolds) => stillHolds()))
    return runPlan(cached.step, value);
  const planner = plannerFor(container, canWait);
  const step = planner.concrete(concretePathOf(entry, container));
  const built = runPlan(step, value);
  plans.set(entry.variant, { step, canWait, assumptions: planner.assumptions });
  return built;
}

async function finishSetUp(built: BuiltConcrete, store: WeakMap<object, BuiltConcrete[]>, key: object): Promise<void> {
  await setUpAll(built.parts, () => store.set(key, store.get(key)?.filter((other) => other !== built) ?? []));
  built.pending = undefined;
}

function needsSetUp(part: object): boolean {
  return blueprintOf(classOf(part)).setUpMethods.length > 0;
}

/** The class that a variant names as its `concrete`. */
export function concreteClassOf(entry: VariantEntry): Class<unknown> {
  const { concrete } = entry.options;
  if (concrete === undefined) {
    throw new ResolveError(
      'RESOLVE_NO_CONCRETE',
      `${nameOfVariant(entry)} has no concrete. Write @Variant(${nameOf(entry.kind)}, { concrete: TheClass }).`,
    );
  }
  const loaded = loadIfLazy(concrete);
  if (typeof loaded === 'function') return loaded;
  const { code, message } = importCycle(
    `The lazy concrete of ${nameOfVariant(entry)}`,
    'Resolve it once all files have loaded, not at the top level of one.',
  );
  throw new ResolveError(code, message);
}

/** A planner with the supplier that fits this sort of container. */
export function plannerFor(container: Container, canWait: boolean): Planner {
  return new Planner((planner): Supplier => {
    if (isTsyringe(container)) return new TsyringeSupplier(container, planner);
    if (container.childWith) return new InversifySupplier(container, planner);
    return container.factoryOf ? new ByNameSupplier(container, planner) : new PlainSupplier(container, planner);
  }, canWait);
}
