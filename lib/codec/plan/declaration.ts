import type { TypeMetadata } from 'class-transformer';
import { DefinitionError } from '../../registry/errors.js';
import type { NestedField } from '../../registry/nested-fields.js';
import { nearestVariant } from '../../registry/records.js';
import { tableOf } from '../../registry/table.js';
import type { AnyClass } from '../../registry/types.js';
import { describe, nameOf } from '../../registry/wording.js';
import { typedArrayTypeOfClass } from '../typed-arrays.js';
import { oneOfFieldsOf } from './one-of-fields.js';
import { type Demands, demandsOf, hasRule, presenceRule, type Rule } from './rules.js';
import {
  ANY,
  collectionOf,
  type CollectionShape,
  scalarOf,
  type ScalarShape,
  type Shape,
  shapeOfClass,
} from './shape.js';
import { transformedKeysOf, typeOf } from './transformer-metadata.js';
import { type Validation, validationsOf } from './validator-metadata.js';

/** All that the decorators say about one property, whatever the call. */
export interface Declaration {
  readonly key: string;
  readonly validations: readonly Validation[];
  /** Where `@OneOf`, `config` or `payload` declares the field: its rule about `null` and `undefined`. */
  readonly presence: Rule | undefined;
  /** The emitted `design:type`. */
  readonly reflected: unknown;
  /** What it holds. `reading` applies to the scalars that `@Type` names. */
  shape(reading?: ScalarShape['reading']): Shape;
}

/** The decorated properties of a class, in the order in which class-validator reports on them. */
export function declarationsOf(target: AnyClass): Declaration[] {
  const validations = validationsOf(target);
  const ours = ourFieldsOf(target);
  return [...new Set([...validations.keys(), ...ours.keys(), ...transformedKeysOf(target)])].map((key) => {
    const own = validations.get(key) ?? [];
    const reflected: unknown = Reflect.getMetadata('design:type', target.prototype, key);
    const shape: Declaration['shape'] =
      ours.get(key)?.shape ?? ((reading = 'cast') => stockShape(target, key, reflected, demandsOf(own), reading));
    return { key, validations: own, presence: ours.get(key)?.presence, reflected, shape };
  });
}

/** The shape of a `@OneOf` field. */
export function shapeOfNestedField({ kind, as }: NestedField, where: string): Shape {
  return within(as, { is: 'kind', table: tableOf(readThunk(kind, where), `@OneOf on ${where}`) });
}

/** The collection that a field is, going by its emitted type and its validators. */
export function collectionOfField(reflected: unknown, { rules, nesting }: Demands): CollectionShape['is'] | undefined {
  const listed = hasRule(rules, 'isArray', 'arrayNotEmpty', 'arrayMinSize', 'arrayMaxSize', 'arrayUnique');
  return collectionOf(reflected) ?? (listed || nesting?.each || rules.some(({ each }) => each) ? 'array' : undefined);
}

/** A shape, or a collection of it. */
export function within(collection: CollectionShape['is'] | undefined, element: Shape): Shape {
  return collection ? { is: collection, element } : element;
}

function ourFieldsOf(target: AnyClass): Map<string, Pick<Declaration, 'presence' | 'shape'>> {
  const fields = new Map<string, Pick<Declaration, 'presence' | 'shape'>>();
  const { config, payload, as } = nearestVariant(target)?.options ?? {};
  const name = nameOf(target);
  const presence = presenceRule(false, false);
  if (config) fields.set('config', { presence, shape: () => shapeOfClass(config, 'exact', `${name}.config`) });
  if (payload) {
    const shape: Declaration['shape'] = (reading) =>
      within(as, shapeOfClass(payload, reading === 'text' ? 'text' : 'exact', `${name}.value`));
    fields.set('value', { presence, shape });
  }
  for (const [key, field] of oneOfFieldsOf(target)) {
    const shape = (): Shape => shapeOfNestedField(field, `${name}.${key}`);
    fields.set(key, { presence: presenceRule(field.optional, field.nullable), shape });
  }
  return fields;
}

function stockShape(
  target: AnyClass,
  key: string,
  reflected: unknown,
  demands: Demands,
  reading: ScalarShape['reading'],
): Shape {
  const where = `${nameOf(target)}.${key}`;
  const collection = collectionOfField(reflected, demands);
  const shapeOf = (type: unknown): Shape => {
    if (typeof type !== 'function') return ANY;
    const named = typedArrayTypeOfClass(reflected) ? (reflected as AnyClass) : type;
    const shape = shapeOfClass(named, reading, `@Type on ${where}`);
    const isWhole = 'element' in shape || (shape.is === 'typed array' && !collectionOf(reflected));
    // A cast goes through arrays by itself, and takes a single value too, as class-transformer's does.
    const passesArrays = shape.is === 'any' || (scalarOf(type) && reading !== 'text');
    if (isWhole || (passesArrays && collection === 'array')) return shape;
    const hasRows = demands.rules.some(({ builtIn, each }) => each && builtIn === 'isArray');
    return within(collection, hasRows ? within('array', shape) : shape);
  };
  const type = typeOf(target, key);
  if (!type) return demands.nesting ? shapeOf(reflected) : ANY;
  if (type.options?.discriminator) return within(collection, subtypesOf(type));
  if (!type.typeFunction) return shapeOf(reflected);
  if (type.typeFunction.length > 0) return { is: 'computed', shapeFor: (help) => shapeOf(type.typeFunction(help)) };
  const named = readThunk(type.typeFunction, where);
  if (typeof named === 'function') return shapeOf(named);
  throw new DefinitionError(
    named === undefined ? 'IMPORT_CYCLE' : 'OPTION_INVALID',
    `@Type on ${where} gives ${describe(named)}, not a class. For a handle, write @OneOf. In an import cycle, decode only after all files have loaded.`,
  );
}

function subtypesOf({ options: { discriminator, keepDiscriminatorProperty = false } }: TypeMetadata): Shape {
  const { property, subTypes } = discriminator as NonNullable<typeof discriminator>;
  const classes = new Map(subTypes.map(({ name, value }) => [name, value]));
  return { is: 'subtypes', property, keepsProperty: keepDiscriminatorProperty, classes };
}

function readThunk<T>(thunk: () => T, where: string): T {
  try {
    return thunk();
  } catch (cause) {
    if ((cause as Error | undefined)?.name !== 'ReferenceError') throw cause;
    const message = `The type of ${where} was needed before its file had finished loading. Decode only after all files have loaded, not at the top level of one in an import cycle.`;
    throw new DefinitionError('IMPORT_CYCLE', message, { cause });
  }
}
