import { nearestVariant } from '../registry/index.js';
import { classOf, isPlainObject, lineage, perClass } from '../support/index.js';
import { modelOf } from './class-model.js';
import { classSourceOf } from './class-source.js';

// Which keys a class has, from its decorators and its source together.

const hasPrivateMembers = perClass(
  (target) => !nearestVariant(target) && lineage(target).some((owner) => classSourceOf(owner).usesPrivateMembers),
);

/** Whether an instance of an ordinary class may keep state in `#private` fields. */
export function usesPrivateFields(value: object): boolean {
  return !isPlainObject(value) && hasPrivateMembers(classOf(value));
}

/** The keys that a class is known to declare: by a decorator, in its body, or by assigning to them. */
export const declaredKeysOf = perClass((target): ReadonlySet<string> => {
  const inSource = lineage(target)
    .map(classSourceOf)
    .flatMap(({ defined, assigned }) => [...defined, ...assigned]);
  return new Set([...inSource, ...modelOf(target).fields.keys()]);
});

/**
 * How a class was compiled. One that `assigns` its fields, without `useDefineForClassFields`, leaves no trace of those
 * that have neither a decorator nor a default, so that {@link declaredKeysOf} may miss some.
 */
export const fieldStyleOf = perClass((target): 'defines' | 'assigns' | 'unknown' => {
  const owners = lineage(target).map(classSourceOf);
  const all = owners.flatMap(({ defined }) => defined);
  const isUndefined = (key: string): boolean =>
    !all.includes(key) && !(key in target.prototype) && !modelOf(target).fields.has(key);
  if (owners.some(({ defined, assigned }) => defined.length === 0 && assigned.some(isUndefined))) return 'assigns';
  // Below a constructor that copies in whatever it is given, fields are written with `declare`, lest they be reset.
  if (owners.some(({ defined, assignsAnyKey }) => defined.length === 0 && assignsAnyKey)) return 'assigns';
  return all.length > 0 ? 'defines' : 'unknown';
});
