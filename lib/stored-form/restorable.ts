import { isDeepStrictEqual } from 'node:util';
import { TransformationType } from 'class-transformer';
import { addToPath, EncodeAbort } from '../codec-runtime/index.js';
import { blankOf, isCreated, isUnbuildable, modelOf, type Tagging, usesPrivateFields } from '../model/index.js';
import { nearestVariant, type VariantEntry } from '../registry/index.js';
import {
  type AnyClass,
  classOf,
  type Data,
  DefinitionError,
  describe,
  hasToJson,
  isStackOverflow,
  nameOf,
  perClass,
} from '../support/index.js';
import { rebuild } from './rebuild.js';

// Whether an instance would come back from storage as it is, and why not.

/** The decorated properties that have a setter, through which input can reach a `#private` field. */
export const accessorsOf = perClass((target): readonly string[] =>
  [...modelOf(target).fields.values()].filter(({ member }) => member?.set).map(({ key }) => key),
);

/** The refusal of a value that could not come back. */
export function notRestorable(message: string, cause?: unknown): EncodeAbort {
  return new EncodeAbort('STORE_NOT_RESTORABLE', message, { cause });
}

/** The refusal of an instance whose class no field declares. */
export function undeclared(value: object): EncodeAbort {
  const target = classOf(value);
  if (isUnbuildable(target)) {
    return notRestorable(
      `is ${describe(value)}, which cannot be built without arguments. Hold its text, and build it in a getter, ` +
        'or declare it with scalar() and @Holds.',
    );
  }
  const cure = nearestVariant(target) ? '@OneOf(() => ItsKind)' : `@Type(() => ${nameOf(target)})`;
  return notRestorable(
    `is ${describe(value)}, which the field does not declare. Add ${cure} to the field, or hold plain data. ` +
      "A subclass's decorators are not read, and @Type reaches into an array, a Set or a Map, but only @Holds into a record.",
  );
}

/** The refusal of an instance inside a plain object that stands where a class is declared, as a spread copy does. */
export function insideLookAlike(value: object): EncodeAbort {
  return notRestorable(
    `is ${describe(value)} inside a plain object, and would come back plain. ` +
      'Build the object around it as its declared class: make(TheClass, { ...fields }).',
  );
}

/** Refuses an instance that has no fields because it keeps its content elsewhere. */
export function checkHasContent(value: object): void {
  const hasInternalState = Object.prototype.toString.call(value) !== '[object Object]' || usesPrivateFields(value);
  if (hasInternalState && Object.keys(value).length === 0) throw contentHidden(value);
}

/** A subclass comes back as its variant, and so without its own decorators. */
export function checkSubclass(value: Data, { variant, name }: VariantEntry): void {
  const isHidden = (owner: AnyClass, key: string): boolean =>
    modelOf(owner).fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN).hidden ??
    modelOf(owner).strategy === 'excludeAll';
  const exposed = Object.keys(value).find((key) => isHidden(classOf(value), key) && !isHidden(variant, key));
  if (exposed === undefined) return;
  throw addToPath(
    exposed,
    notRestorable(`is hidden only by a subclass, and would come back exposed in ${name}. Make that class a variant.`),
  );
}

/**
 * Leaves out what building the class brings back by itself. The class's trial instance tells that, unless what comes back
 * depends on the value: where a `create` or a freezing constructor builds it, or it has state beside its fields.
 */
export function keysToStore(value: Data, keys: string[], target: AnyClass, tagging: Tagging | undefined): string[] {
  const isData = (key: string): boolean => value[key] !== undefined && typeof value[key] !== 'function';
  if (nearestVariant(target)?.options.trustCreate) return keys.filter(isData);
  // `toJSON` may give state that is in no field.
  const show = !tagging && hasToJson(value) ? value.toJSON : undefined;
  const accessors = accessorsOf(target);
  const isUsual = !isCreated(target) && keys.every((key) => !(key in target.prototype));
  if (isUsual && !show && accessors.length === 0 && !Object.isFrozen(value) && keys.every(isData)) return keys;
  const defaults = isUsual ? blankOf(target)?.defaults : undefined;
  if (defaults && showsOnlyFields(value, target, show, accessors)) {
    return keys.filter((key) => isData(key) || !defaults.has(key) || typeof defaults.get(key) !== typeof value[key]);
  }
  const data = keys.filter(isData);
  const trial = tryRebuild(target, Object.fromEntries(data.map((key) => [key, value[key]])), tagging);
  if (show && !isDeepStrictEqual(show.call(trial), show.call(value))) throw contentHidden(value);
  const hidden = accessors.find((key) => !isDeepStrictEqual(trial[key], value[key]));
  if (hidden)
    throw addToPath(
      hidden,
      notRestorable('is an accessor whose value no field holds. Back it with a field that is not #private.'),
    );
  const returnsAnyway = (key: string): boolean => Object.hasOwn(trial, key) && typeof trial[key] === typeof value[key];
  const stored = keys.filter((key) => isData(key) || !returnsAnyway(key));
  const isLost = (key: string): boolean =>
    isData(key) ? !isDeepStrictEqual(trial[key], value[key]) : Object.isFrozen(trial) && trial[key] !== value[key];
  const dropped = stored.find(isLost);
  if (dropped === undefined) return stored;
  throw addToPath(
    dropped,
    notRestorable(`would not be set again. Pass it on in \`create\`, and do not name it like a method.`),
  );
}

/** Whether `toJSON` and the accessors give the same on a bare copy of the fields, for which no constructor has to run. */
function showsOnlyFields(
  value: Data,
  target: AnyClass,
  show: (() => unknown) | undefined,
  accessors: readonly string[],
): boolean {
  const bare = Object.assign(Object.create(target.prototype) as Data, value);
  try {
    const isShownAlike = !show || isDeepStrictEqual(show.call(bare), show.call(value));
    return isShownAlike && accessors.every((key) => isDeepStrictEqual(bare[key], value[key]));
  } catch {
    // It has read a #private field, which only the constructor makes.
    return false;
  }
}

function tryRebuild(target: AnyClass, fields: Data, tagging: Tagging | undefined): Data {
  try {
    return rebuild(target, fields, tagging);
  } catch (cause) {
    if (cause instanceof DefinitionError || isStackOverflow(cause)) throw cause;
    throw notRestorable(`could not be built again: building ${nameOf(target)} from its fields threw.`, cause);
  }
}

function contentHidden(value: object): EncodeAbort {
  return notRestorable(
    `is ${describe(value)}, whose content is not in its fields. Declare it with scalar() and @Holds.`,
  );
}
