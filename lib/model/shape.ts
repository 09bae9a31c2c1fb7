import type { TypeHelpOptions } from 'class-transformer';
import {
  kindRecords,
  kindsAround,
  type KindTable,
  nearestVariant,
  tableOf,
  tables,
  type VariantEntry,
} from '../registry/index.js';
import type { AnyClass } from '../support/index.js';
import { type CollectionName, collectionOf } from './collections.js';
import { scalarOfClass } from './scalars/built-in.js';
import type { ScalarType } from './scalars/scalar-type.js';
import type { StandardShape } from './standard/standard-shape.js';

/**
 * How input becomes a scalar. `exact` takes only its wire form, and `text` also its spelling. `cast` converts anything,
 * as `@Type` does; `raw` also lets an invalid date through, for a `@Transform` to look at.
 */
export type Reading = 'exact' | 'text' | 'cast' | 'raw';

/** A single value. */
export interface ScalarShape {
  readonly is: 'scalar';
  readonly scalar: ScalarType;
  readonly reading: Reading;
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
  readonly is: CollectionName;
  readonly element: Shape;
  /** Whether an element may be `null`. */
  readonly nullableElements?: boolean;
  /** Whether anything but an array is read as one element, for a `@Transform` to make the array of. */
  readonly takesOne?: boolean;
}

/** What a field holds, as far as its declaration says. Decoding, encoding, storing and schemas all follow it. */
export type Shape =
  | { readonly is: 'any' }
  | { readonly is: 'computed'; readonly shapeFor: (help: TypeHelpOptions) => Shape }
  | StandardShape
  | ScalarShape
  | KindShape
  | ClassShape
  | SubtypesShape
  | CollectionShape;

/** Plain data. */
export const ANY: Shape = { is: 'any' };

/** A shape, or a collection of it. */
export function within(collection: CollectionName | undefined, element: Shape): Shape {
  return collection ? { is: collection, element } : element;
}

/**
 * The shape that a class stands for.
 *
 * @param user - Where the class was named, for the message about a kind that is not sealed.
 */
export function shapeOfClass(type: AnyClass<unknown>, reading: Reading, user: string): Shape {
  const target = type as AnyClass;
  const scalar = scalarOfClass(type);
  // class-transformer knows how to cast only some. The others are read strictly.
  if (scalar) return { is: 'scalar', scalar, reading: (scalar.cast ?? scalar.primitive) ? reading : 'exact' };
  const collection = collectionOf(type);
  if (collection) return { is: collection, element: ANY };
  if (kindRecords.has(target)) return { is: 'kind', table: tableOf(target, user) };
  const record = nearestVariant(target);
  if (!record) return type === Object ? ANY : { is: 'class', target };
  const table = tableOf(kindsAround(record.kind).find((kind) => tables.has(kind)) ?? record.kind, user);
  return { is: 'kind', table, only: table.byPrototype.get(record.variant.prototype) };
}

/** The shape of a class that no decorator names, whose kind therefore need not be sealed. */
export function shapeOfEmitted(target: AnyClass): Shape {
  const kind = kindRecords.has(target) ? target : nearestVariant(target)?.kind;
  return kind && tables.has(kind) ? shapeOfClass(target, 'exact', 'encode') : { is: 'class', target };
}

/** The shape inside all collections. */
export function leafOf(shape: Shape): Shape {
  return 'element' in shape ? leafOf(shape.element) : shape;
}

/** Whether a shape's leaves are built as instances. */
export function holdsObjects(shape: Shape): boolean {
  const { is } = leafOf(shape);
  return is === 'class' || is === 'kind' || is === 'subtypes';
}

/** Whether a shape is that of a secret, or of a collection of them. */
export function holdsSecrets(shape: Shape): boolean {
  const leaf = leafOf(shape);
  return leaf.is === 'scalar' && !leaf.scalar.encode;
}

/** A shape as it is once input has been read: there, what a Standard Schema gave is plain data. */
export function withoutStandard(shape: Shape): Shape {
  if (leafOf(shape).is !== 'standard') return shape;
  return 'element' in shape ? { ...shape, element: withoutStandard(shape.element) } : ANY;
}

/** The primitive that `@Type` turns a field into on the way out too, as `@Type(() => String)` does with an ObjectId. */
export function castOf(shape: Shape): 'string' | 'number' | 'boolean' | undefined {
  if (shape.is !== 'scalar' || shape.reading !== 'cast') return undefined;
  const { primitive } = shape.scalar;
  return primitive === 'bigint' ? undefined : primitive;
}
