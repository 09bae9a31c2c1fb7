import { TransformationType } from 'class-transformer';
import {
  ANY,
  blankOf,
  builtInScalars,
  classify,
  collectionOf,
  collections,
  declaredKeysOf,
  demandsOf,
  demandsText,
  type FieldModel,
  isListOnWire,
  isUnbuildable,
  leafOf,
  modelOf,
  type Rule,
  scalarOfClass,
  type ScalarType,
  secretScalar,
  type Shape,
  shapeChosenBy,
  within,
  withoutStandard,
} from '../model/index.js';
import { type AnyClass, type Data, isPlainObject, perClass } from '../support/index.js';
import { isJson, markerOf, needsDeclaring, SUBTYPE } from './format.js';
import { fromBareJson, MISFIT } from './plain-json.js';
import { declares } from './stray-keys.js';

/** What a field's declaration expects at one place in a stored value. This, and never a name, decides which class comes back. */
export interface Expected {
  readonly shape: Shape;
  /**
   * Whether JSON of another type contradicts the declaration: it is converted where it can be, and else `validate`
   * refuses it. A field that may be a union, or has a `@Transform`, can hold anything.
   */
  readonly isStrict: boolean;
  /** Whether a contradiction is refused without `validate` too. Only `@Holds` asks for that. */
  readonly isEnforced?: boolean;
  /** Whether a `@Type` chose the shape by the field's siblings, so that other data may stand here too. */
  readonly isChosen?: boolean;
  /** Whether an array of the shape may stand here too, as `@Type` reaches into arrays. */
  readonly takesArrays: boolean;
  /** Whether this is inside a look-alike: a plain object where a class is declared. No instance is built there. */
  readonly staysPlain?: boolean;
  /** Whether this is a collection whose members only `@Type` names, and so may be `(Date | 'never')[]`. */
  readonly mayBeMixed?: boolean;
  /** Whether a record of the class may stand here, as `@ValidateNested({ each: true })` leaves that open. */
  readonly takesRecords?: boolean;
}

/** For a place without a declaration. */
export const ANYTHING: Expected = { shape: ANY, isStrict: false, takesArrays: true };

/** What each decorated field of a class should hold. */
export const expectedFieldsOf = perClass((target): ReadonlyMap<string, Expected> => {
  const defaults = blankOf(target)?.defaults;
  const expectedAt = (field: FieldModel): Expected =>
    field.held ? expectedOf(field) : widenedByDefault(defaults?.get(field.key), expectedOf(field));
  return new Map([...modelOf(target).fields.values()].map((field) => [field.key, expectedAt(field)]));
});

/** What is expected of the members of a collection at this place. */
export function memberOf(expected: Expected): Expected {
  const { shape, staysPlain, mayBeMixed, isEnforced, isChosen } = expected;
  const isStrict = expected.isStrict && !mayBeMixed;
  if ('element' in shape)
    return { shape: shape.element, isStrict, takesArrays: true, staysPlain, isEnforced, isChosen };
  if (expected.takesRecords) return { ...expected, takesRecords: false };
  // The members of a typed array are not typed arrays.
  if (shape.is === 'scalar' && isListOnWire(shape.scalar)) return ANYTHING;
  return mayBeMixed ? { ...expected, isStrict } : expected;
}

/** What is expected of a single object where a collection of instances is declared, if `@Type` would allow one. */
export function loneMemberOf(expected: Expected): Expected | undefined {
  const { shape, isEnforced, staysPlain } = expected;
  if (!('element' in shape) || shape.is === 'record' || isEnforced || staysPlain) return undefined;
  const { is } = shape.element;
  return is === 'class' || is === 'subtypes' || is === 'kind' ? memberOf(expected) : undefined;
}

/** Whether a stored object is such a lone member. Where it could be a map or plain data, it must show that. */
export function isLoneMember(stored: Data, expected: Expected): boolean {
  const shape = loneMemberOf(expected)?.shape;
  if (!shape) return false;
  if (shape.is === 'kind') return typeof stored[shape.table.discriminator] === 'string';
  if (expected.isStrict && expected.shape.is !== 'map') return true;
  if (shape.is !== 'class') return SUBTYPE in stored;
  const isField = (key: string): boolean => declares(shape.target, key) && typeof stored[key] !== 'object';
  return expected.isStrict && Object.keys(stored).some(isField);
}

/** What is expected of the values of a record at this place. */
export function recordMemberOf(expected: Expected): Expected {
  if (expected.takesRecords) return { ...ANYTHING, shape: expected.shape, staysPlain: true };
  return 'element' in expected.shape && collections[expected.shape.is].isKeyed ? memberOf(expected) : ANYTHING;
}

/**
 * What a field should hold.
 *
 * @param siblings - Gives the object's fields, for a `@Type` that chooses by them.
 */
export function expectedFieldOf(target: AnyClass, key: string, siblings: () => Data): Expected {
  const expected = expectedFieldsOf(target).get(key) ?? ANYTHING;
  if (expected.shape.is !== 'computed') return expected;
  const shape = shapeChosenBy(siblings(), target, key);
  const leaf = leafOf(shape);
  return leaf.is === 'class' && isUnbuildable(leaf.target) ? ANYTHING : { ...ANYTHING, shape, isChosen: true };
}

/** What a field should hold in a look-alike of its class. */
export function lookAlikeFieldOf(target: AnyClass, key: string): Expected {
  const { shape } = expectedFieldsOf(target).get(key) ?? ANYTHING;
  const leaf = leafOf(shape);
  const isFollowed =
    leaf.is === 'class' || leaf.is === 'subtypes' || (leaf.is === 'scalar' && needsDeclaring(leaf.scalar));
  return leaf.is === 'any' ? ANYTHING : { ...ANYTHING, shape: isFollowed ? shape : ANY, staysPlain: true };
}

/** The scalar that converts a value at this place, where only the declaration can tell that. */
export function declaredScalarFor(value: unknown, { shape, takesArrays }: Expected): ScalarType | undefined {
  if (shape.is !== 'scalar' || !needsDeclaring(shape.scalar)) return undefined;
  // Only `@Holds` names a user's scalar, and says where the arrays are. Any other array is the scalar's own stored form.
  return takesArrays && Array.isArray(value) && shape.scalar === secretScalar ? undefined : shape.scalar;
}

/** The class of which a plain object at this place is a look-alike, if it is no record. */
export function classOfLookAlike({ shape, takesRecords }: Expected, fields: Data): AnyClass | undefined {
  if (shape.is === 'subtypes') return shape.classes.get(fields[shape.property]);
  if (shape.is !== 'class') return undefined;
  const isMember = ([key, member]: [string, unknown]): boolean =>
    (member === null || (isPlainObject(member) && markerOf(member) === undefined)) &&
    !declaredKeysOf(shape.target).has(key);
  return takesRecords && Object.entries(fields).every(isMember) ? undefined : shape.target;
}

function expectedOf(field: FieldModel): Expected {
  const { rules, conditions, nesting } = demandsOf(field.validations);
  const isTransformed = field.exposure(TransformationType.PLAIN_TO_CLASS).transforms.length > 0;
  const isDeclared = field.shape().is !== 'any';
  const shape = isDeclared ? withoutStandard(field.shape()) : shapeOfType(field.reflected, rules);
  if (field.shape().is === 'standard') return ANYTHING;
  if (field.held)
    return { shape, isStrict: !isTransformed, isEnforced: field.held.by === '@Holds', takesArrays: false };

  const leaf = leafOf(shape);
  const type = leaf.is === 'scalar' ? leaf.scalar.type : leaf.is === 'class' ? leaf.target : undefined;
  const binding = conditions.length > 0 ? [] : rules.filter(({ condition }) => !condition);
  const typeRules = binding.filter((rule) => type && scalarOfRule(rule)?.type === type);
  const isCollection = collectionOf(field.reflected) !== undefined;
  // A union such as `Item | string` is emitted as `Object`, and the first release stored either side.
  const isNested = nesting !== undefined && field.reflected !== Object;
  const isTyped = (type && field.reflected === type) || (!isTransformed && (isCollection || isNested));
  // Without `@Type`, input reaches a field as it is, whatever its TypeScript type says.
  const isUnchecked = !isDeclared && field.validations.length > 0;
  // So does a string where only `@Type` names a class, and a list may hold ids beside instances.
  const isClassUnchecked = leaf.is === 'class' && !nesting && (isCollection || field.validations.length > 0);
  const isOpenToAnything = conditions.length > 0 || isUnchecked || isClassUnchecked;
  const isStrict = typeRules.length > 0 || (isTyped && !isOpenToAnything);

  const mayHoldText =
    scalarOfClass(field.reflected)?.primitive === 'string' || rules.some(demandsText) || isTransformed;
  if (leaf.is === 'scalar' && !isStrict && mayHoldText && !needsDeclaring(leaf.scalar)) return ANYTHING;

  const mayBeMixed = isCollection && typeRules.length === 0 && leaf.is === 'scalar' && leaf.reading === 'cast';
  const isArray = binding.some(({ builtIn, each }) => builtIn === 'isArray' && !each);
  // An `each` suggests an array, but a single value or a record passes it too.
  const isOpen = !isCollection && !isArray;
  if (shape.is === 'array' && (!isStrict || isOpen))
    return { shape: shape.element, isStrict, takesArrays: true, takesRecords: isOpen && shape.element.is === 'class' };
  // `@Type(() => Set)` on an array may name its members, and must not make a set of the array itself.
  if (field.reflected === Array && 'element' in shape && shape.is !== 'array') return ANYTHING;
  // A cast takes one value or an array of them, unless a validator says which.
  const isCast = shape.is === 'scalar' && shape.reading === 'cast';
  if (isCast && isArray) return { shape: within('array', shape), isStrict, takesArrays: false, mayBeMixed };
  // The first release read an array into any field with `@ValidateNested({ each: true })`.
  const isSingle = typeRules.some(({ each }) => !each) || (field.reflected === type && !isCast && !nesting?.each);
  return { shape, isStrict, takesArrays: !isSingle, mayBeMixed };
}

/** Widens a field to the union that its default shows it to be, as with `@IsInt() limit: number | 'all' = 'all'`. */
function widenedByDefault(initial: unknown, expected: Expected): Expected {
  const leaf = leafOf(expected.shape);
  const convertsText = leaf.is === 'scalar' && leaf.scalar.primitive !== 'string' && !needsDeclaring(leaf.scalar);
  const parts = primitivesIn(initial, expected);
  if (convertsText && parts.some(([part]) => typeof part === 'string')) return ANYTHING;
  return parts.some(([part, place]) => fromBareJson(part, place) === MISFIT)
    ? { ...expected, isStrict: false }
    : expected;
}

/** A default if it is a primitive, or else those among its members, each with what is expected of it. */
function primitivesIn(initial: unknown, expected: Expected): (readonly [unknown, Expected])[] {
  const found = classify(initial);
  const members =
    found.is === 'collection' && !isPlainObject(initial) ? [...found.collection.entries(initial)] : undefined;
  const parts = members?.map(([, member]) => [member, memberOf(expected)] as const) ?? [[initial, expected] as const];
  return parts.filter(([part]) => ['string', 'number', 'boolean'].includes(typeof part));
}

/** What JSON cannot hold as it is, going by a field's emitted type and its validators alone. */
function shapeOfType(reflected: unknown, rules: readonly Rule[]): Shape {
  const collection = collectionOf(reflected);
  const scalar = [scalarOfClass(reflected), ...rules.map(scalarOfRule)].find((it) => it && !isJson(it));
  if (scalar) return within(collection, { is: 'scalar', scalar, reading: 'exact' });
  return collection && collections[collection].marker ? within(collection, ANY) : ANY;
}

/** The scalar that a validator demands. */
export function scalarOfRule({ builtIn }: Rule): ScalarType | undefined {
  const code = builtIn === 'isInt' ? 'isNumber' : builtIn;
  return builtInScalars.find((scalar) => scalar.code === code && !isListOnWire(scalar));
}
