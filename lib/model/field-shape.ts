import type { TypeMetadata } from 'class-transformer';
import { type Handle, tableOf } from '../registry/index.js';
import { type AnyClass, DefinitionError, describe, isObject, nameOf } from '../support/index.js';
import { type CollectionName, collectionOf } from './collections.js';
import type { HeldField } from './decorators/held-fields.js';
import { type Demands, demandsOf, hasRule } from './decorators/rules.js';
import { choosesType } from './decorators/transformer-metadata.js';
import type { Validation } from './decorators/validator-metadata.js';
import { isUnbuildable } from './instances/construct.js';
import { isListOnWire, scalarOfClass } from './scalars/built-in.js';
import { declaredScalarOf } from './scalars/declare-scalar.js';
import { ANY, type Reading, type Shape, shapeOfClass, within } from './shape.js';
import { standardOf, type StandardProps } from './standard/standard-shape.js';

/** What the emitted type and the two libraries' decorators say about a field that is not held. */
export interface StockField {
  /** The class and the key, for messages. */
  readonly where: string;
  readonly reflected: unknown;
  readonly type: TypeMetadata | undefined;
  readonly validations: readonly Validation[];
}

/** The shape of a field that `@Holds`, `@OneOf`, `config` or `payload` declares. */
export function shapeOfHeldField(field: HeldField, where: string, reading?: Reading): Shape {
  const leaf = heldLeaf(field, where, reading === 'text' ? 'text' : 'exact');
  return [field.as ?? []]
    .flat()
    .reduceRight<Shape>(
      (element, is) => ({ is, element, ...(element === leaf && field.nullableElements && { nullableElements: true }) }),
      leaf,
    );
}

// A thunk usually makes a new schema on each call.
const standards = new WeakMap<HeldField['kind'], StandardProps>();

function heldLeaf({ kind, by, misfit }: HeldField, where: string, reading: Reading): Shape {
  const named = standards.has(kind) && by === '@Holds' ? undefined : readThunk(kind, where);
  const standard = by === '@Holds' ? (standards.get(kind) ?? standardOf(named)) : undefined;
  if (standard) {
    standards.set(kind, standard);
    return { is: 'standard', standard, where };
  }
  if (misfit && named !== undefined) throw misfit;
  const user = by === '@Variant' ? where : `${by ?? '@OneOf'} on ${where}`;
  const scalar = by && declaredScalarOf(named);
  if (scalar) return { is: 'scalar', scalar, reading };
  if (!by || named === undefined || (isObject(named) && 'variants' in named)) {
    return { is: 'kind', table: tableOf(named as Handle, user) };
  }
  if (typeof named !== 'function') {
    const message = `${user} gives ${describe(named)}. Return a class, a kind's handle, what scalar() made, or another library's Standard Schema.`;
    throw new DefinitionError('OPTION_INVALID', message);
  }
  const shape = shapeOfClass(named, reading, user);
  if (by !== '@Holds' || shape.is !== 'class' || !isUnbuildable(shape.target)) return shape;
  const name = nameOf(named);
  throw new DefinitionError(
    'CONSTRUCTOR_NEEDS_ARGUMENTS',
    `${user} names ${name}, whose constructor takes arguments. Declare it with scalar(${name}, { decode, encode, schema }), and hold that.`,
  );
}

const LIST_RULES = ['isArray', 'arrayNotEmpty', 'arrayMinSize', 'arrayMaxSize', 'arrayUnique'] as const;

/** Whether a validation may show that its field is a collection. */
function bearsOnShape({ each, type, name }: Validation): boolean {
  return each || type === 'nestedValidation' || LIST_RULES.some((rule) => rule === name);
}

/** The collection that a field is, going by its emitted type and its validators. */
export function collectionOfField(reflected: unknown, { rules, nesting }: Demands): CollectionName | undefined {
  const listed = hasRule(rules, ...LIST_RULES);
  // `each: true` does no harm on a field of one object, so it counts only where the emitted type leaves the matter open.
  const isOneObject =
    typeof reflected === 'function' && reflected !== Object && !(Symbol.iterator in reflected.prototype);
  const hasEach = !isOneObject && (nesting?.each || rules.some(({ each }) => each));
  return collectionOf(reflected) ?? (listed || hasEach ? 'array' : undefined);
}

/** The shape of a field that has only class-transformer's and class-validator's decorators. */
export function shapeOfStockField({ where, reflected, type, validations }: StockField, reading: Reading): Shape {
  const emitted = scalarOfClass(reflected);
  // Left as plain data, a field typed as a Secret would hold the bare text, and show it.
  const isSecret = emitted && !emitted.encode;
  if (!type && !isSecret && !validations.some((it) => it.type === 'nestedValidation')) return ANY;
  const demands = demandsOf(validations.filter(bearsOnShape));
  const collection = collectionOfField(reflected, demands);
  const shapeOf = (named: unknown): Shape => {
    if (typeof named !== 'function') return ANY;
    // `@Type(() => Number)` on a typed array names its elements.
    const shape = shapeOfClass(
      emitted && isListOnWire(emitted) ? (reflected as AnyClass) : named,
      reading,
      `@Type on ${where}`,
    );
    const scalar = shape.is === 'scalar' ? shape.scalar : undefined;
    const isList = scalar !== undefined && isListOnWire(scalar);
    const isWhole = 'element' in shape || (isList && !collectionOf(reflected));
    // A cast goes through arrays by itself, and takes a single value too, as class-transformer's does.
    const passesArrays =
      shape.is === 'any' || (shape.is === 'scalar' && !isList && shape.reading === reading && reading !== 'text');
    if (isWhole || (passesArrays && collection === 'array')) return shape;
    const hasRows = demands.rules.some(({ builtIn, each }) => each && builtIn === 'isArray');
    return within(collection, hasRows ? within('array', shape) : shape);
  };
  if (!type) return shapeOf(reflected);
  if (type.options?.discriminator) return within(collection, subtypesOf(type));
  if (!type.typeFunction) return shapeOf(reflected);
  if (choosesType(type)) return { is: 'computed', shapeFor: (help) => shapeOf(type.typeFunction(help)) };
  const named = readThunk(type.typeFunction, where);
  if (typeof named === 'function') return shapeOf(named);
  throw new DefinitionError(
    named === undefined ? 'IMPORT_CYCLE' : 'OPTION_INVALID',
    `@Type on ${where} gives ${describe(named)}, not a class. For a handle, write @OneOf, and for a scalar, @Holds. In an import cycle, decode only after all files have loaded.`,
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
