// tsyringe builds a parent's singleton with the providers of whichever child asks first, and then gives it to all.

import { type AnyClass, classOf, isInstance, isObject } from '../../support/index.js';
import { dependenciesOf } from '../blueprint.js';
import type { DependencyPath } from '../dependency-path.js';
import { capturedProvider } from '../problems.js';
import { hasFieldWhere } from './search-fields.js';
import { isDelayed, isShared, type Registration, type Tsyringe } from './tsyringe-internals.js';

/** A child container, and one of its own tokens that something of its parent's was built with. */
interface Loan {
  readonly child: Tsyringe;
  readonly token: unknown;
}

/** What each factory last made from a child's provider. The child is in a weak set, so that it can be collected. */
const lastLoans = new WeakMap<Registration, { result: unknown; token: unknown; child: WeakSet<Tsyringe> }>();

/** The containers from this one up to, and without, the one that made a registration. */
function childrenBelow(container: Tsyringe, token: unknown, registration: Registration): Tsyringe[] {
  const children: Tsyringe[] = [];
  for (let at = container; at.parent?.getAllRegistrations(token)?.includes(registration); at = at.parent) {
    children.push(at);
  }
  return children;
}

/** The lowest child that provides any of the tokens that a registration of its parents' was built with. */
function loanAmong(children: Tsyringe[], tokens: Iterable<unknown>): Loan | undefined {
  for (const child of children) for (const token of tokens) if (child.isRegistered(token)) return { child, token };
  return undefined;
}

/** Keeps a new singleton: in its registration, or where it was built with a child's providers, in that child alone. */
export function keepSingleton(
  container: Tsyringe,
  token: unknown,
  registration: Registration,
  instance: unknown,
  builtWith: ReadonlySet<unknown>,
): void {
  const loan = loanAmong(childrenBelow(container, token, registration), builtWith);
  if (!loan) return void (registration.instance = instance);
  const all = container.getAllRegistrations(token) ?? [];
  const own = all.map((other) => (other === registration ? { ...registration, instance } : other));
  loan.child._registry.setAll(token, own);
}

/** Whether a singleton exists that tsyringe has built with another child's provider, as far as its fields show. */
export function isOfAnotherChild(container: Tsyringe, token: unknown, registration: Registration): boolean {
  const { instance, provider } = registration;
  const owner = instance === undefined ? undefined : childrenBelow(container, token, registration).at(-1)?.parent;
  if (!owner) return false;
  for (const needed of requiredBy(container, provider.useClass ?? provider.useToken)) {
    const own = container.getRegistration(needed);
    const inherited = owner.getRegistration(needed);
    if (!own || own === inherited || hasFieldWhere(instance, (held) => comesFrom(own, held), 3)) continue;
    // The parent could not have built it without a child, unless the token is a class.
    if (inherited ? holdsRival(instance, inherited) : typeof needed !== 'function') return true;
  }
  return false;
}

/** Whether an instance lacks what a parent's registration provides, and has something of that type in its place. */
function holdsRival(instance: unknown, inherited: Registration): boolean {
  const { useValue, useClass } = inherited.provider;
  const isLike = (held: unknown): boolean => {
    if (useValue === undefined) return typeof useClass === 'function' && isInstance(held, useClass as AnyClass);
    return isObject(held) && isObject(useValue) ? classOf(held) === classOf(useValue) : typeof held === typeof useValue;
  };
  const isRival = (held: unknown): boolean => held !== instance && held !== null && isLike(held);
  return hasFieldWhere(instance, isRival, 1) && !hasFieldWhere(instance, (held) => comesFrom(inherited, held), 3);
}

function comesFrom(registration: Registration, held: unknown): boolean {
  const { useValue, useClass } = registration.provider;
  if (useValue !== undefined || isShared(registration)) {
    return held !== undefined && held === (useValue ?? registration.instance);
  }
  return typeof useClass === 'function' && isInstance(held, useClass as AnyClass);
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
 * Throws where a factory has kept what it made from one child's provider, and gives it to another. Otherwise adds to
 * `lookedUp` the child's token that a kept result was made from.
 */
export function checkFactoryResult(
  container: Tsyringe,
  path: DependencyPath,
  registration: Registration,
  result: unknown,
  lookedUp: Set<unknown>,
): void {
  const children = childrenBelow(container, path.token, registration);
  const loan = loanAmong(children, lookedUp);
  if (loan) return void lastLoans.set(registration, { result, token: loan.token, child: new WeakSet([loan.child]) });
  const last = lastLoans.get(registration);
  if (!last || lookedUp.size > 0 || last.result !== result) return;
  if (!children.some((child) => last.child.has(child))) throw capturedProvider(path, last.token);
  lookedUp.add(last.token);
}
