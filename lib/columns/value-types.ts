import { types } from 'node:util';
import {
  classify,
  collectionOfField,
  demandsOf,
  demandsText,
  hasRule,
  leafOf,
  modelOf,
  type Rule,
  scalarOfClass,
  type ScalarType,
  type Shape,
  stringScalar,
  withoutStandard,
} from '../model/index.js';
import { expectedFieldsOf, needsDeclaring, scalarOfRule } from '../stored-form/index.js';
import type { AnyClass } from '../support/index.js';

/** How a value travels to a column. `scalar` is a `Secret` or a user's scalar, and `json` is anything with parts. */
export type ValueSort = 'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'bytes' | 'scalar' | 'json' | 'unknown';

/** What a field holds, as far as a column needs to know. */
export interface ValueType {
  readonly sort: ValueSort;
  readonly scalar?: ScalarType;
  /** What its members are, where it is an array or a set. */
  readonly member?: ValueType;
}

/** The type of a field that nothing describes. */
export const UNKNOWN: ValueType = { sort: 'unknown' };

/** The type of an object, such as the one in the `rest` column. */
export const JSON_DATA: ValueType = { sort: 'json' };

/** Reads a field's type from its decorators, its emitted type and its default. */
export function valueTypeOf(variant: AnyClass, key: string, initial: unknown): ValueType {
  const field = modelOf(variant).fields.get(key);
  if (!field) return typeOfDefault(initial);
  // What a Standard Schema gives is plain data, of which the rest of the declaration may say more.
  if (field.held && field.shape().is !== 'standard') return typeOfShape(withoutStandard(field.shape()));

  const { reflected } = field;
  const demands = demandsOf(field.validations);
  const emitted = scalarOfClass(reflected);
  if (emitted) return typeOfScalar(emitted);
  const declared = typeOfShape(leafOf(expectedFieldsOf(variant).get(key)?.shape ?? field.shape()));
  const single = declared === UNKNOWN ? valueTypeOfRules(demands.rules) : declared;
  const collection = collectionOfField(reflected, demands);
  if (collection) return collection === 'map' ? JSON_DATA : { sort: 'json', member: single };
  return single === UNKNOWN ? typeOfDefault(initial) : single;
}

/** The sort of a value that a client gives or takes. */
export function sortOfCell(cell: unknown): ValueSort {
  if (typeof cell !== 'object') return typeof cell as ValueSort;
  return types.isDate(cell) ? 'date' : types.isUint8Array(cell) ? 'bytes' : 'json';
}

function typeOfShape(shape: Shape): ValueType {
  if (shape.is === 'any' || shape.is === 'computed') return UNKNOWN;
  if (shape.is === 'scalar') return typeOfScalar(shape.scalar);
  return shape.is === 'array' || shape.is === 'set' ? { sort: 'json', member: typeOfShape(shape.element) } : JSON_DATA;
}

function typeOfScalar(scalar: ScalarType): ValueType {
  if (scalar.primitive) return { sort: scalar.primitive, scalar };
  if (needsDeclaring(scalar)) {
    const hasParts = !scalar.hasOwnStoredForm && ['object', 'array'].includes(scalar.schema.type as string);
    return { sort: hasParts ? 'json' : 'scalar', scalar };
  }
  if (scalar.marker === '$date') return { sort: 'date', scalar };
  return scalar.marker === '$Buffer' || scalar.marker === '$Uint8Array' ? { sort: 'bytes', scalar } : JSON_DATA;
}

function valueTypeOfRules(rules: readonly Rule[]): ValueType {
  const text = rules.some(demandsText) ? stringScalar : undefined;
  const scalar = rules.map(scalarOfRule).find(Boolean) ?? text;
  if (scalar) return typeOfScalar(scalar);
  return hasRule(rules, 'isObject', 'isNotEmptyObject') ? JSON_DATA : UNKNOWN;
}

function typeOfDefault(initial: unknown): ValueType {
  const found = classify(initial);
  if (found.is === 'scalar') return typeOfScalar(found.scalar);
  if (found.is !== 'collection') return found.is === 'instance' ? JSON_DATA : UNKNOWN;
  return found.collection.isKeyed ? JSON_DATA : { sort: 'json', member: UNKNOWN };
}
