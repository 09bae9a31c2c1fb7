// tsyringe builds a parent's singleton with the providers of whichever child asks first, and then gives it to all.

import { type AnyClass, classOf, isInstance, isObject } from '../../support/index.js';
import { dependenciesOf } from '../blueprint.js';
import type { DependencyPath } from '../dependency-path.js';
import { capturedProvider } from '../errors.js';
import { hasFieldWhere } from './empty-configs.js';
import { isDelayed, isSharedRegistration, type Registration, type Tsyringe } from './tsyringe-internals.js';

/** A child container, and one of its own tokens that a provider of its parent was built with. */
interface ChildDependency {
  readonly child: Tsyringe;
  readonly token: unknown;
}

/** What each factory last made from a child's provider. The child is in a weak set, so that it can be collected. */
const lastChildDependencies = new WeakMap<
  Registration,
  { result: unknown; token: unknown; child: WeakSet<Tsyringe> }
>();

/** The containers from this one up to, and without, the one that made a registration. */
function childrenBelow(container: Tsyringe, token: unknown, registration: Registration): Tsyringe[] {
  const children: Tsyringe[] = [];
  for (let at = container; at.parent?.getAllRegistrations(token)?.includes(registration); at = at.parent) {
    children.push(at);
  }
  return children;
}

/** The lowest child that provides any of the tokens that a registration of its parents' was built with. */
function childDependencyAmong(children: Tsyringe[], tokens: Iterable<unknown>): ChildDependency | undefined {
  for (const child of children) for (const token of tokens) if (child.isRegistered(token)) return { child, token };
  return undefined;
}

/** Stores a new singleton: in its registration, or where it was built with a child's providers, in that child alone. */
export function keepSingleton(
  container: Tsyringe,
  token: unknown,
  registration: Registration,
  instance: unknown,
  builtWith: ReadonlySet<unknown>,
): void {
  const dependency = childDependencyAmong(childrenBelow(container, token, registration), builtWith);
  if (!dependency) return void (registration.instance = instance);
  const all = container.getAllRegistrations(token) ?? [];
  const own = all.map((other) => (other === registration ? { ...registration, instance } : other));
  dependency.child._registry.setAll(token, own);
}

/** Whether a singleton exists that tsyringe has built with another child's provider, as far as its fields show. */
export function isOfAnotherChild(container: Tsyringe, token: unknown, registration: Registration): boolean {
  const { instance, provider } = registration;
  const owner = instance === undefined ? undefined : childrenBelow(container, token, registration).at(-1)?.parent;
  if (!owner) return false;
  for (const needed of requiredBy(container, provider.useClass ?? provider.useToken)) {
    const own = container.getRegistration(needed);
    const inherited = owner.getRegistration(needed);
    if (!own || own === inherited || hasFieldWhere(instance, (field) => comesFrom(own, field), 3)) continue;
    // The parent could not have built it without a child, unless the token is a class.
    if (inherited ? hasLookalike(instance, inherited) : typeof needed !== 'function') return true;
  }
  return false;
}

/** Whether an instance lacks what a parent's registration provides, and has another value of the same type in a field. */
function hasLookalike(instance: unknown, inherited: Registration): boolean {
  const { useValue, useClass } = inherited.provider;
  const hasSameType = (field: unknown): boolean => {
    if (useValue === undefined) return typeof useClass === 'function' && isInstance(field, useClass as AnyClass);
    return isObject(field) && isObject(useValue)
      ? classOf(field) === classOf(useValue)
      : typeof field === typeof useValue;
  };
  const isLookalike = (field: unknown): boolean => field !== instance && field !== null && hasSameType(field);
  return hasFieldWhere(instance, isLookalike, 1) && !hasFieldWhere(instance, (field) => comesFrom(inherited, field), 3);
}

function comesFrom(registration: Registration, field: unknown): boolean {
  const { useValue, useClass } = registration.provider;
  if (useValue !== undefined || isSharedRegistration(registration)) {
    return field !== undefined && field === (useValue ?? registration.instance);
  }
  return typeof useClass === 'function' && isInstance(field, useClass as AnyClass);
}

/** A token, and all that it requires at any depth, as far as decorators and registrations show. */
export function requiredBy(container: Tsyringe, asked: unknown, found = new Set<unknown>()): Set<unknown> {
  const token = isDelayed(asked) ? asked.wrap() : asked;
  if (token === undefined || found.has(token)) return found;
  found.add(token);
  for (const { provider } of container.getAllRegistrations(token) ?? [{ provider: { useClass: token } }]) {
    const { useClass, useToken }: Registration['provider'] = provider;
    const dependencies = typeof useClass === 'function' ? dependenciesOf(useClass as AnyClass) : [];
    for (const { token, optional } of dependencies) if (!optional) requiredBy(container, token, found);
    requiredBy(container, isDelayed(useClass) ? useClass : useToken, found);
  }
  return found;
}

/**
 * Throws where a factory has cached what it made from one child's provider, and gives it to another. Otherwise adds to
 * `lookedUp` the child's token that a cached result was made from.
 */
export function checkFactoryResult(
  container: Tsyringe,
  path: DependencyPath,
  registration: Registration,
  result: unknown,
  lookedUp: Set<unknown>,
): void {
  const children = childrenBelow(container, path.token, registration);
  const dependency = childDependencyAmong(children, lookedUp);
  if (dependency)
    return void lastChildDependencies.set(registration, {
      result,
      token: dependency.token,
      child: new WeakSet([dependency.child]),
    });
  const last = lastChildDependencies.get(registration);
  if (!last || lookedUp.size > 0 || last.result !== result) return;
  if (!children.some((child) => last.child.has(child))) throw capturedProvider(path, last.token);
  lookedUp.add(last.token);
}
