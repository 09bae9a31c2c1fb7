import { classOf, type Data, isObject, isPlainObject } from '../../support/index.js';
import { classify } from '../classify.js';
import { declaredKeysOf, fieldStyleOf } from '../declared-keys.js';
import { isFromStrayHolder } from './carry-hidden-keys.js';
import { addStrayKeys, hasMetStrays, strayKeysOf, wasStrayWith } from './stray-keys.js';

// A spread copies an object's stray keys, but not the note that keeps them out of `encode`.

/**
 * Hides the stray keys that were copied from a value into its successor, at any depth, and gives the successor. It
 * looks only at the objects that are new, and compares each with those that stood at its place.
 */
export function carryStrayKeys<T>(before: object, after: T): T {
  if (!hasMetStrays()) return after;
  const seen = new Set<object>();
  const pending: [olds: unknown[], news: unknown[]][] = [[[before], [after]]];
  for (const [oldValues, newValues] of pending) {
    const kept = new Set(oldValues);
    const changed = newValues.filter((value) => isObject(value) && !kept.has(value));
    if (changed.length === 0) continue;
    const olds = objectsIn(oldValues);
    const news = [...objectsIn(changed)].filter((object) => !olds.has(object) && !seen.has(object));
    if (olds.size === 0 || news.length === 0) continue;
    const strays = valuesByKey(olds, (old) => strayKeysOf(old) ?? []);
    const suspects = new Map([...strays].map(([key, values]) => [key, new Set(values)]));
    for (const object of news) {
      seen.add(object);
      hideUndeclared(object, (key) => suspects.get(key)?.has(object[key]) === true);
    }
    const oldFields = valuesByKey(olds, Object.keys);
    const moved: unknown[][] = [];
    for (const [key, values] of valuesByKey(news, Object.keys)) {
      const atSameKey = oldFields.get(key);
      if (atSameKey) pending.push([atSameKey, values]);
      else moved.push(values);
    }
    // A value under a new key may have been moved there, so it is compared with every old field.
    if (moved.length > 0) pending.push([[...oldFields.values()], moved]);
  }
  return after;
}

/** Hides the undeclared keys that `make` was given, where they may be from a spread of an object in which they were stray. */
export function hideSpreadStrays(source: Data, instance: object): void {
  const target = classOf(instance);
  if (!hasMetStrays() || fieldStyleOf(target) === 'assigns') return;
  hideUndeclared(instance, (key) => {
    const value = source[key];
    // Unrelated objects agree on such a value by chance, so the class must fit too.
    const isCommon = !value || value === true;
    return (
      Object.hasOwn(source, key) && wasStrayWith(key, value) && (!isCommon || isFromStrayHolder(source, key, target))
    );
  });
}

function hideUndeclared(object: object, isSuspect: (key: string) => boolean): void {
  const isDeclared = (key: string): boolean => !isPlainObject(object) && declaredKeysOf(classOf(object)).has(key);
  const keys = Object.keys(object).filter((key) => !isDeclared(key) && isSuspect(key));
  if (keys.length > 0) addStrayKeys(object, keys);
}

/** The instances and plain objects among some values, and in their arrays, sets and maps, whose members may move. */
function objectsIn(values: readonly unknown[]): Set<Data> {
  const objects = new Set<Data>();
  const all = new Set(values.filter(isObject));
  for (const value of all) {
    const found = classify(value);
    if (found.is === 'instance' || isPlainObject(value)) objects.add(value as Data);
    else if (found.is === 'collection')
      for (const [, member] of found.collection.entries(value)) if (isObject(member)) all.add(member);
  }
  return objects;
}

function valuesByKey(objects: Iterable<Data>, keysOf: (object: Data) => Iterable<string>): Map<string, unknown[]> {
  const values = new Map<string, unknown[]>();
  for (const object of objects) {
    for (const key of keysOf(object)) (values.get(key) ?? values.set(key, []).get(key))?.push(object[key]);
  }
  return values;
}
