import { isDeepStrictEqual } from 'node:util';
import { TransformationType } from 'class-transformer';
import { isCreated, isUnbuildable } from '../../registry/construct.js';
import { DefinitionError } from '../../registry/errors.js';
import { usesPrivateFields } from '../../registry/hidden-state.js';
import { classOf, hasToJson } from '../../registry/objects.js';
import { nearestVariant } from '../../registry/records.js';
import type { VariantEntry } from '../../registry/table.js';
import type { AnyClass } from '../../registry/types.js';
import { describe, nameOf } from '../../registry/wording.js';
import type { Tagging } from '../plan/tagging.js';
import { exposureOf } from '../plan/transformer-metadata.js';
import { Refusal, under } from '../refusal.js';
import { type Data, isStackOverflow } from '../values.js';
import { accessorsOf } from './format.js';
import { rebuild } from './rebuild.js';

// Whether an instance would come back from storage as it is, and why not.

/** The refusal of a value that could not come back. */
export function lost(message: string, cause?: unknown): Refusal {
  return new Refusal('STORE_NOT_RESTORABLE', message, { cause });
}

/** The refusal of an instance whose class no field declares. */
export function undeclared(value: object): Refusal {
  const target = classOf(value);
  if (isUnbuildable(target)) {
    return lost(
      `is ${describe(value)}, which cannot be built without arguments. Hold its text, and build it in a getter.`,
    );
  }
  const cure = nearestVariant(target) ? '@OneOf(() => ItsKind)' : `@Type(() => ${nameOf(target)})`;
  return lost(
    `is ${describe(value)}, which the field does not declare. Add ${cure} to the field, or hold plain data. ` +
      "A subclass's decorators are not read, and @Type reaches into an array, a Set or a Map, but not a record.",
  );
}

/** Refuses an instance that has no fields because it keeps its content elsewhere. */
export function checkHasContent(value: object): void {
  const hasInsides = Object.prototype.toString.call(value) !== '[object Object]' || usesPrivateFields(value);
  if (hasInsides && Object.keys(value).length === 0) throw contentHidden(value);
}

/** A subclass comes back as its variant, and so without its own decorators. */
export function checkSubclass(value: Data, { variant, name }: VariantEntry): void {
  const isHidden = (owner: AnyClass, key: string): boolean =>
    exposureOf(owner, key, TransformationType.CLASS_TO_PLAIN, []).hidden;
  const bared = Object.keys(value).find((key) => isHidden(classOf(value), key) && !isHidden(variant, key));
  if (bared === undefined) return;
  throw under(
    bared,
    lost(`is hidden only by a subclass, and would come back exposed in ${name}. Make that class a variant.`),
  );
}

/** Leaves out what building the class brings back by itself. Where in doubt, it builds one to see. */
export function keysToStore(value: Data, keys: string[], target: AnyClass, tagging: Tagging | undefined): string[] {
  const isData = (key: string): boolean => value[key] !== undefined && typeof value[key] !== 'function';
  // It may show what no field holds.
  const show = !tagging && hasToJson(value) ? value.toJSON : undefined;
  const accessors = accessorsOf(target);
  const isSure =
    accessors.length === 0 &&
    !show &&
    !isCreated(target) &&
    !Object.isFrozen(value) &&
    keys.every((key) => isData(key) && !(key in target.prototype));
  if (isSure) return keys;
  const data = keys.filter(isData);
  const trial = tryRebuild(target, Object.fromEntries(data.map((key) => [key, value[key]])), tagging);
  if (show && !isDeepStrictEqual(show.call(trial), show.call(value))) throw contentHidden(value);
  const hidden = accessors.find((key) => !isDeepStrictEqual(trial[key], value[key]));
  if (hidden)
    throw under(hidden, lost('is an accessor whose value no field holds. Back it with a field that is not #private.'));
  const returnsAnyway = (key: string): boolean => Object.hasOwn(trial, key) && typeof trial[key] === typeof value[key];
  const stored = keys.filter((key) => isData(key) || !returnsAnyway(key));
  const isLost = (key: string): boolean =>
    isData(key) ? !isDeepStrictEqual(trial[key], value[key]) : Object.isFrozen(trial) && trial[key] !== value[key];
  const dropped = stored.find(isLost);
  if (dropped === undefined) return stored;
  throw under(dropped, lost(`would not be set again. Pass it on in \`create\`, and do not name it like a method.`));
}

function tryRebuild(target: AnyClass, fields: Data, tagging: Tagging | undefined): Data {
  try {
    return rebuild(target, fields, tagging);
  } catch (cause) {
    if (cause instanceof DefinitionError || isStackOverflow(cause)) throw cause;
    throw lost(`could not be built again: building ${nameOf(target)} from its fields threw.`, cause);
  }
}

function contentHidden(value: object): Refusal {
  return lost(`is ${describe(value)}, whose content is not in its fields. Hold plain data, such as its text.`);
}
