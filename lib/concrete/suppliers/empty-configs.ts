// A container that is asked for a config class may call `new` on it, and inject an instance without settings.

import { types } from 'node:util';
import { type AnyClass, classOf, isInstance, isObject } from '../../support/index.js';
import { dependenciesOf } from '../blueprint.js';
import type { Container, Token } from '../container.js';
import { boundTo, type DependencyPath, extend } from '../dependency-path.js';
import { unfilledConfig } from '../errors.js';
import { hasOnlyDefaults, isEmptyConfig, isUnfilled, looksLikeConfig, wouldBeUnfilled } from '../unfilled-config.js';
import { configOwners, isValuePart, ownReader } from '../value-parts.js';

/** A container that claims to have this class binds every class by itself, as Inversify does under `autobind`. */
class NeverRegistered {}

/** The objects in whose fields no empty config was found. */
const checkedObjects = new WeakSet<object>();

/** Whether the token at the end of a path is a class that should come from a value. */
export function belongsToValue(path: DependencyPath): boolean {
  return typeof path.token === 'function' && (isValuePart(path.token) || ownReader(path) !== undefined);
}

/** Whether a container answers the config at the end of a path with an instance that nobody filled. */
export function buildsEmptyConfig(container: Container, path: DependencyPath): boolean {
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
  return bindsByItself && (isOfValue || wouldBeUnfilled(target)) && isObject(instance) && hasOnlyDefaults(instance);
}

/** The path to a config that a container would build empty, among the dependencies of the class at the end of a path. */
export function findEmptyConfig(
  container: Container,
  path: DependencyPath,
  seen = new Set(),
): DependencyPath | undefined {
  if (typeof path.token !== 'function' || seen.has(path.token)) return undefined;
  seen.add(path.token);
  for (const { token } of dependenciesOf(path.token as AnyClass)) {
    const next = extend(path, token);
    const found = buildsEmptyConfig(container, next) ? next : findEmptyConfig(container, next, seen);
    if (found) return found;
  }
  return undefined;
}

/** Throws where what a container has given is a config that nobody filled, or was built with one. */
export function refuseEmptyInstance(container: Container, path: DependencyPath, given: unknown): void {
  if (!isObject(given)) return;
  const place = boundTo(path, classOf(given));
  if (isUnfilled(given)) throw unfilledConfig(place);
  const found = findEmptyConfig(container, place);
  if (!found) return;
  // An instance that was built by hand and then registered is fine, if a filled config is among its fields.
  const isFilled = (field: unknown): boolean =>
    isInstance(field, found.token as AnyClass) && !hasOnlyDefaults(field as object);
  if (!hasFieldWhere(given, isFilled, 3)) throw unfilledConfig(found);
}

/**
 * Throws where an object has a variant's config in its fields, and nobody filled that config. This catches what the
 * planner cannot follow, such as a factory that closes over its container.
 *
 * @param own - The config of the value being resolved, which is the caller's to fill.
 */
export function refuseEmptyConfigInFields(path: DependencyPath, given: unknown, own?: unknown): void {
  if (!isObject(given) || checkedObjects.has(given)) return;
  // Reading a proxy from tsyringe's `delay` would build its target, and an array may be long.
  const isOpaque = (field: object): boolean => types.isProxy(field) || Array.isArray(field);
  const refuse = (field: unknown): boolean => {
    if (!isObject(field) || field === own || !configOwners.has(classOf(field)) || !isUnfilled(field)) return false;
    throw unfilledConfig(extend(path, classOf(field)));
  };
  hasFieldWhere(given, refuse, 3, isOpaque);
  checkedObjects.add(given);
}

/** Whether {@link refuseEmptyProvider} could refuse a class. */
export function mayBeConfig(target: AnyClass): boolean {
  return isValuePart(target) || looksLikeConfig(target);
}

/**
 * Throws where a container constructs a config for the token at the end of a path, and nobody has filled it since.
 * Before the container has built it, `instance` has no fields.
 */
export function refuseEmptyProvider(path: DependencyPath, target: AnyClass, instance: unknown): void {
  const isOwn = target === path.entry?.options.config;
  const isBuilt = isObject(instance) && Object.keys(instance).length > 0;
  const isEmpty = isBuilt
    ? isUnfilled(instance) || (isOwn && hasOnlyDefaults(instance))
    : isOwn || isEmptyConfig(target);
  if (isEmpty) throw unfilledConfig(boundTo(path, target));
}

/** Whether an object has a field, or a field of a field and so on, that passes a test. Runs no getter. */
export function hasFieldWhere(
  holder: unknown,
  test: (field: unknown) => boolean,
  depth: number,
  isSkipped?: (field: object) => boolean,
): boolean {
  const isHolder = isObject(holder);
  if (isHolder && isSkipped?.(holder)) return false;
  if (test(holder)) return true;
  if (depth === 0 || !isHolder || ArrayBuffer.isView(holder)) return false;
  const fields = Object.values(Object.getOwnPropertyDescriptors(holder));
  return fields.some(({ value }) => hasFieldWhere(value, test, depth - 1, isSkipped));
}
