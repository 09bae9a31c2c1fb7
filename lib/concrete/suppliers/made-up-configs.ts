import { types } from 'node:util';
import { type AnyClass, classOf, isInstance, isObject } from '../../support/index.js';
import { dependenciesOf } from '../blueprint.js';
import type { Container, Token } from '../container.js';
import { boundTo, type DependencyPath, extend } from '../dependency-path.js';
import { unfilledConfig } from '../problems.js';
import { isBlank, isEmptyConfig, isUnfilled, looksLikeConfig, wouldBeUnfilled } from '../unfilled-config.js';
import { configOwners, isValuePart, ownReader } from '../value-parts.js';
import { hasFieldWhere } from './search-fields.js';

class NeverRegistered {}

/** What was found to keep no empty config. */
const searched = new WeakSet<object>();

/** Whether the token at the end of a path is a class that should come from a value. */
export function belongsToValue(path: DependencyPath): boolean {
  return typeof path.token === 'function' && (isValuePart(path.token) || ownReader(path) !== undefined);
}

/** Whether a container answers the config at the end of a path with an instance that nobody filled. */
export function makesUp(container: Container, path: DependencyPath): boolean {
  const target = path.token as AnyClass;
  if (typeof target !== 'function') return false;
  const isOfValue = belongsToValue(path);
  if (!(isOfValue || looksLikeConfig(target)) || !container.isRegistered(target as Token, true)) return false;
  const bindsByItself = container.isRegistered(NeverRegistered, true);
  let instance: unknown;
  try {
    instance = container.resolve(target as Token);
  } catch {
    return bindsByItself && isOfValue;
  }
  if (isUnfilled(instance)) return true;
  return bindsByItself && (isOfValue || wouldBeUnfilled(target)) && isObject(instance) && isBlank(instance);
}

/** The way to a config that a container would make up, were it to construct the class at the end of a path. */
export function findMadeUp(container: Container, path: DependencyPath, seen = new Set()): DependencyPath | undefined {
  if (typeof path.token !== 'function' || seen.has(path.token)) return undefined;
  seen.add(path.token);
  for (const { token } of dependenciesOf(path.token as AnyClass)) {
    const next = extend(path, token);
    const found = makesUp(container, next) ? next : findMadeUp(container, next, seen);
    if (found) return found;
  }
  return undefined;
}

/** Throws where what a container has given is a config that nobody filled, or was built with one. */
export function refuseMadeUp(container: Container, path: DependencyPath, given: unknown): void {
  if (!isObject(given)) return;
  const place = boundTo(path, classOf(given));
  if (isUnfilled(given)) throw unfilledConfig(place);
  const found = findMadeUp(container, place);
  if (!found) return;
  // An instance that was built by hand and then bound shows the config that it was given.
  const isFilled = (held: unknown): boolean => isInstance(held, found.token as AnyClass) && !isBlank(held as object);
  if (!hasFieldWhere(given, isFilled, 3)) throw unfilledConfig(found);
}

/**
 * Throws where something that was built unwatched, as by a factory that closes over its container, has kept a variant's
 * config that nobody filled.
 *
 * @param own - The config of the value being resolved, which is the caller's to fill.
 */
export function refuseKeptEmpty(path: DependencyPath, given: unknown, own?: unknown): void {
  if (!isObject(given) || searched.has(given)) return;
  // Looking into a proxy may build what it stands for, and an array may be long.
  const isOpaque = (held: object): boolean => types.isProxy(held) || Array.isArray(held);
  const refuse = (held: unknown): boolean => {
    if (!isObject(held) || held === own || !configOwners.has(classOf(held)) || !isUnfilled(held)) return false;
    throw unfilledConfig(extend(path, classOf(held)));
  };
  hasFieldWhere(given, refuse, 3, isOpaque);
  searched.add(given);
}

/** Whether {@link refuseIfMadeUp} could refuse a class. */
export function mayBeConfig(target: AnyClass): boolean {
  return isValuePart(target) || looksLikeConfig(target);
}

/**
 * Throws where a container constructs a config for the token at the end of a path, and nobody has filled it since.
 * Before the container has built it, `instance` has no fields.
 */
export function refuseIfMadeUp(path: DependencyPath, target: AnyClass, instance: unknown): void {
  const isOwn = target === path.entry?.options.config;
  const isBuilt = isObject(instance) && Object.keys(instance).length > 0;
  const isMadeUp = isBuilt ? isUnfilled(instance) || (isOwn && isBlank(instance)) : isOwn || isEmptyConfig(target);
  if (isMadeUp) throw unfilledConfig(boundTo(path, target));
}
