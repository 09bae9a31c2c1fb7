import { demandsOf, type FieldModel, modelOf } from '../model/index.js';
import { type AnyClass, type Class, classOf, type Data, isObject, lineage, perClass } from '../support/index.js';
import { blueprintOf, dependenciesOf } from './blueprint.js';
import { configOwners } from './value-parts.js';

const checkedFieldsOf = perClass((target) =>
  [...modelOf(target).fields.values()].filter(({ validations, held }) => held || validations.length > 0),
);

const isFilledFromOutside = perClass((target) => checkedFieldsOf(target).length > 0 && !canFillItself(target));

const hasMethods = perClass((target) =>
  lineage(target).some(({ prototype }) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype)).some(
      ([key, { value }]) => key !== 'constructor' && typeof value === 'function',
    ),
  ),
);

/** Whether a class is there to be filled from outside: it has validated fields, and no way to fill them itself. */
export function looksLikeConfig(target: AnyClass): boolean {
  // A class with methods may be a service that validates its own state, so it counts only if a variant names it.
  return isFilledFromOutside(target) && (configOwners.has(target) || !hasMethods(target));
}

/** Whether `new` leaves a validated class without a value that it requires. */
export function wouldBeUnfilled(target: AnyClass): boolean {
  const fresh = checkedFieldsOf(target).some(isRequiredField) ? newInstanceOf(target) : undefined;
  return fresh !== undefined && lacksRequired(fresh);
}

/** Whether a class is a config that `new` would leave unfilled. */
export function isEmptyConfig(target: AnyClass): boolean {
  return looksLikeConfig(target) && wouldBeUnfilled(target);
}

/** Whether something is a config that lacks a value it requires, and to which nobody has given any. */
export function isUnfilled(instance: unknown): boolean {
  return (
    isObject(instance) && looksLikeConfig(classOf(instance)) && lacksRequired(instance) && hasOnlyDefaults(instance)
  );
}

/** Whether an instance has just the field values that `new` gives it. */
export function hasOnlyDefaults(instance: object): boolean {
  const fresh = newInstanceOf(classOf(instance));
  return fresh !== undefined && haveSameData(instance, fresh, 4);
}

function canFillItself(target: AnyClass): boolean {
  const { setUpMethods, postConstruct } = blueprintOf(target);
  return (
    dependenciesOf(target).some(({ gap, optional }) => !(gap && optional)) ||
    setUpMethods.length + postConstruct.length > 0 ||
    'onModuleInit' in target.prototype ||
    'onApplicationBootstrap' in target.prototype
  );
}

function lacksRequired(instance: object): boolean {
  return checkedFieldsOf(classOf(instance)).some(
    (field) => isRequiredField(field) && (instance as Data)[field.key] === undefined,
  );
}

function isRequiredField({ held, isConditional, validations }: FieldModel): boolean {
  if (isConditional) return false;
  return held ? !held.optional : demandsOf(validations.filter(({ groups }) => !groups?.length)).rules.length > 0;
}

/** Not the model's cached trial instance: a default such as `host = process.env.HOST` may differ from call to call. */
function newInstanceOf(target: AnyClass): Data | undefined {
  try {
    return new (target as Class<Data>)();
  } catch {
    // A class that cannot be built without arguments cannot be built empty either.
    return undefined;
  }
}

/** Compares defaults such as `[]`, which are new objects each time. Below `depth`, objects count as different. */
function haveSameData(one: unknown, other: unknown, depth: number): boolean {
  if (Object.is(one, other)) return true;
  if (!isObject(one) || !isObject(other) || depth === 0) return false;
  return Object.keys({ ...one, ...other }).every((key) =>
    haveSameData((one as Data)[key], (other as Data)[key], depth - 1),
  );
}
