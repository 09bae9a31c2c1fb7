import type { TypeHelpOptions } from 'class-transformer';
import { kindRecords, kindsAround, nearestVariant } from '../../registry/records.js';
import { type KindTable, tableOf, tables, type VariantEntry } from '../../registry/table.js';
import type { AnyClass } from '../../registry/types.js';
import { typedArrayTypeOfClass, type TypedArrayType } from '../typed-arrays.js';

/** A single value that JSON holds as a string, a number or a boolean. */
export interface ScalarShape {
  readonly is: 'scalar';
  readonly of: 'string' | 'number' | 'boolean' | 'bigint' | 'date';
  /**
   * `exact` takes only the value's JSON form, and `text` also its spelling. `cast` converts anything, as `@Type`
   * does; `raw` also lets an invalid date through, for a `@Transform` to look at.
   */
  readonly reading: 'exact' | 'text' | 'cast' | 'raw';
}

/** A variant of a kind, or one given variant. */
export interface KindShape {
  readonly is: 'kind';
  readonly table: KindTable;
  readonly only?: VariantEntry;
}

/** An ordinary class. */
export interface ClassShape {
  readonly is: 'class';
  readonly target: AnyClass;
}

/** The `discriminator` option of class-transformer's `@Type`. */
export interface SubtypesShape {
  readonly is: 'subtypes';
  readonly property: string;
  readonly keepsProperty: boolean;
  readonly classes: ReadonlyMap<unknown, AnyClass>;
}

/** Many values of one shape. In JSON, an array and a set are arrays; a record and a map are objects. */
export interface CollectionShape {
  readonly is: 'array' | 'set' | 'record' | 'map';
  readonly element: Shape;
  /** Whether anything but an array is read as one element, for a `@Transform` to make the array of. */
  readonly takesOne?: boolean;
}

/** What a field holds, as far as its declaration says. Decoding, encoding, storing and schemas all follow it. */
export type Shape =
  | { readonly is: 'any' }
  | { readonly is: 'typed array'; readonly type: TypedArrayType }
  | { readonly is: 'computed'; readonly shapeFor: (help: TypeHelpOptions) => Shape }
  | ScalarShape
  | KindShape
  | ClassShape
  | SubtypesShape
  | CollectionShape;

/** Plain data. */
export const ANY: Shape = { is: 'any' };

const scalars = new Map<unknown, ScalarShape['of']>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Date, 'date'],
]);

const collections = new Map<unknown, CollectionShape['is']>([
  [Array, 'array'],
  [Set, 'set'],
  [Map, 'map'],
]);

/** The scalar that a built-in class stands for. */
export const scalarOf = (type: unknown): ScalarShape['of'] | undefined => scalars.get(type);

/** The collection that a built-in class stands for. */
export const collectionOf = (type: unknown): CollectionShape['is'] | undefined => collections.get(type);

/**
 * The shape that a class stands for.
 *
 * @param user - Where the class was named, for the message about a kind that is not sealed.
 */
export function shapeOfClass(type: AnyClass<unknown>, reading: ScalarShape['reading'], user: string): Shape {
  const target = type as AnyClass;
  const scalar = scalarOf(type);
  if (scalar) return { is: 'scalar', of: scalar, reading };
  const collection = collectionOf(type);
  if (collection) return { is: collection, element: ANY };
  const typedArray = typedArrayTypeOfClass(type);
  if (typedArray) return { is: 'typed array', type: typedArray };
  if (kindRecords.has(target)) return { is: 'kind', table: tableOf(target, user) };
  const record = nearestVariant(target);
  if (!record) return type === Object ? ANY : { is: 'class', target };
  const table = tableOf(kindsAround(record.kind).find((kind) => tables.has(kind)) ?? record.kind, user);
  return { is: 'kind', table, only: table.byPrototype.get(record.variant.prototype) };
}

/** The shape inside all collections. */
export function leafOf(shape: Shape): Shape {
  return 'element' in shape ? leafOf(shape.element) : shape;
}

/** The primitive that `@Type` turns a field into on the way out too, as `@Type(() => String)` does with an ObjectId. */
export function castOf(shape: Shape): 'string' | 'number' | 'boolean' | undefined {
  if (shape.is !== 'scalar' || shape.reading !== 'cast') return undefined;
  return shape.of === 'date' || shape.of === 'bigint' ? undefined : shape.of;
}
