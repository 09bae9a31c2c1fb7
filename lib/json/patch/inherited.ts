import { types } from 'node:util';
import { rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import {
  addStrayKeys,
  declaredKeysOf,
  definedKeysOf,
  factoryOf,
  type InputPlan,
  isCreated,
  isErrorProperty,
  modelOf,
  noteOrigin,
  originOf,
  ownFieldsIn,
  strayKeysOf,
} from '../../model/index.js';
import { kindsAround, nearestVariant, tables } from '../../registry/index.js';
import { type AnyClass, classOf, type Data, isInstance, lineage } from '../../support/index.js';
import { holdsSame, membersOf } from './parts.js';

/** Whether input may write a key of a class. */
export function isOpenToInput(plan: InputPlan, key: string): boolean {
  const field = plan.fields.find((it) => it.key === key);
  if (field) return field.writable;
  const keeps = plan.mode === 'keep' || (plan.mode === 'fallback' && !declaredKeysOf(plan.target).has(key));
  return keeps && !plan.isClosed(key);
}

/**
 * Whether two classes have a field from one base class. A field that neither shows may be one of those: `declare` leaves
 * no trace, and without `useDefineForClassFields` nor does a field with no default.
 */
export function inheritsKey(one: AnyClass, other: AnyClass, key: string): boolean {
  const base = baseOf(one, other);
  if (!base) return false;
  return declaredKeysOf(base).has(key) || !(declaredKeysOf(one).has(key) || declaredKeysOf(other).has(key));
}

/**
 * The closed fields that a value hands on to one of another class, which takes its place. A field that holds just what
 * its class gives it, as a default, a constant or by `create`, is left to the new class.
 *
 * @param fresh - What the new class gives by itself, where that is known yet.
 */
export function inheritedFields(old: Data, from: InputPlan, to: InputPlan, fresh?: Data): Data {
  const source = classOf(old);
  const tagKeys = [from, to].flatMap(tagKeysOf);
  const isKept = ([key, value]: [string, unknown]): boolean => {
    if (isOpenToInput(from, key) || tagKeys.includes(key)) return false;
    if (!inheritsKey(source, to.target, key) && !isOnlyAssigned(old, to.target, key)) return false;
    // `message`, `name` and `cause` describe the old error variant, so they are not carried over.
    if (isErrorProperty(old, key)) return false;
    if (typeof value === 'function') return fresh !== undefined && fresh[key] === undefined;
    if (fresh && (fresh[key] === undefined || holdsSame(value, fresh[key]))) return true;
    return !isGivenByClass(old, key);
  };
  return Object.fromEntries([...membersOf(old)].filter(isKept));
}

/**
 * Whether neither class declares a key, so that a constructor or `create` assigned it, perhaps for their base class.
 */
function isOnlyAssigned(old: Data, target: AnyClass, key: string): boolean {
  const source = classOf(old);
  const declares = (own: AnyClass): boolean =>
    isCreated(own) ? modelOf(own).fields.has(key) || definedKeysOf(own).has(key) : declaredKeysOf(own).has(key);
  return !!baseOf(source, target) && !declares(source) && !declares(target) && defaultOf(old, key) === undefined;
}

function baseOf(one: AnyClass, other: AnyClass): AnyClass | undefined {
  return lineage(one).find((owner) => owner === other || isInstance(other.prototype, owner));
}

/**
 * Copies the records about carried-over fields to the new instance: which are stray keys, and which have a Standard
 * Schema's output.
 */
export function carryKeyMetadata(old: Data, next: Data, keys: readonly string[], from: InputPlan): void {
  const declared = declaredKeysOf(classOf(next));
  const wasHidden = (key: string): boolean => strayKeysOf(old)?.has(key) === true || from.isClosed(key);
  addStrayKeys(
    next,
    keys.filter((key) => !declared.has(key) && wasHidden(key)),
  );
  for (const key of keys) {
    const origin = originOf(old, key);
    if (origin && next[key] === old[key]) noteOrigin(next, key, next[key], origin);
  }
}

/** Whether a field holds what a new instance with the same other fields would. */
export function isGivenByClass(instance: Data, key: string): boolean {
  return holdsSame(instance[key], defaultOf(instance, key));
}

/** Like `isGivenByClass`, but a default that differs each time counts too, such as a new id or the current time. */
export function mayBeDefault(instance: Data, key: string): boolean {
  const fresh = defaultOf(instance, key);
  return holdsSame(instance[key], fresh) || types.isDate(fresh) || !holdsSame(fresh, defaultOf(instance, key));
}

function defaultOf(instance: Data, key: string): unknown {
  const others = { ...ownFieldsIn(instance) };
  delete others[key];
  try {
    return (factoryOf(classOf(instance))(others) as Data)[key];
  } catch (error) {
    // `create` threw without the field, so the field is one of its inputs, and is not computed.
    return rethrowUnlessFromInput(error);
  }
}

function tagKeysOf({ target, tagging }: InputPlan): string[] {
  const record = nearestVariant(target);
  const kinds = record ? kindsAround(record.kind) : [];
  return [
    ...(tagging ? [tagging.key, ...tagging.reads] : []),
    ...kinds.flatMap((kind) => tables.get(kind)?.discriminator ?? []),
  ];
}
