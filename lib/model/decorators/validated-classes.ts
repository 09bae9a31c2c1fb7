import type { ValidatorOptions } from 'class-validator';
import { type AnyClass, isObject, perObject } from '../../support/index.js';
import { type Validation, validatorStorage } from './validator-metadata.js';

type Records = ReadonlyMap<unknown, Validation[]>;

// A map's iterator also reaches what is added later, so each class is numbered once.
const numberingOf = perObject((records: Records) => ({
  ranks: new Map<unknown, number>(),
  unnumbered: records.keys(),
}));

/** The classes that have validators, each with its place in the order in which they got their first. */
export function validatedClasses(): ReadonlyMap<unknown, number> {
  const { validationMetadatas: records } = validatorStorage();
  if (Array.isArray(records)) return new Map();
  const { ranks, unnumbered } = numberingOf(records);
  while (ranks.size < records.size) ranks.set(unnumbered.next().value, ranks.size);
  return ranks;
}

/**
 * The validations that class-validator's `validate` runs on a class. Its own query scans every class in the process for
 * base classes, so it is shown a store that has only those.
 */
export function stockValidationsOf(
  target: AnyClass,
  { always, strictGroups }: ValidatorOptions,
  groups: string[] | undefined,
): Validation[] {
  const store = validatorStorage();
  const { validationMetadatas: all } = store;
  const view = Array.isArray(all) ? store : { __proto__: store, validationMetadatas: recordsAbove(target, all) };
  return store.getTargetValidationMetadatas.call(view, target, undefined, !!always, !!strictGroups, groups);
}

/** All the validations that may apply to a class, under any options. */
export function validationsAbove(target: AnyClass): Validation[] {
  const { validationMetadatas: all } = validatorStorage();
  return Array.isArray(all) ? all : ([] as Validation[]).concat(...recordsAbove(target, all).values());
}

/** The records of a class and of its base classes, in the store's order, which decides that of the errors. */
function recordsAbove(target: AnyClass, all: Records): Records {
  const owners = new Set<unknown>([target]);
  for (let at: unknown = target.prototype; isObject(at); at = Object.getPrototypeOf(at)) owners.add(at.constructor);
  const recorded = [...owners].reverse().filter((owner) => all.has(owner));
  if (recorded.length > 1) {
    const ranks = validatedClasses();
    recorded.sort((a, b) => (ranks.get(a) ?? Infinity) - (ranks.get(b) ?? Infinity));
  }
  return new Map(recorded.map((owner) => [owner, all.get(owner) as Validation[]]));
}
