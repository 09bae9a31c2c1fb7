import type { AnyClass } from '../../support/index.js';
import type { FieldModel } from '../class-model.js';
import { collectionOf } from '../collections.js';
import { type Demands, hasRule } from '../decorators/rules.js';
import { collectionOfField } from '../field-shape.js';
import { isListOnWire, scalarOfClass } from '../scalars/built-in.js';
import { ANY, leafOf, type ScalarShape, type Shape, shapeOfClass, within } from '../shape.js';
import { OWN_READING, type ReadingPolicy, STOCK_READING } from './reading-policy.js';
import type { InputSettings } from './settings.js';

/** A scalar that is read from its spelling, and failing that is converted as class-transformer would. */
export interface LenientScalarShape extends ScalarShape {
  readonly castsOthers?: boolean;
}

/**
 * What the input of a field without a `@Transform` is read as.
 *
 * @param implied - The type that a pipe's options give the field.
 */
export function shapeForField(field: FieldModel, demands: Demands, settings: InputSettings, implied: unknown): Shape {
  const { coerce, policy = OWN_READING } = settings;
  const declared = field.shape(coerce ? 'text' : 'cast');
  if (field.held) return declared;
  if (declared.is !== 'any') return loosened(withLeaf(declared, policy.typedScalar), field, demands, policy);
  const collection = collectionOfField(field.reflected, demands) === 'array' ? 'array' : undefined;
  const stock = shapeOfImplied(implied, coerce);
  if (stock.is !== 'any' && (!coerce || scalarOfClass(implied)?.primitive !== 'string' || !collection)) {
    return stock.is === 'scalar' && !coerce ? stock : loosened(within(collection, stock), field, demands, policy);
  }
  // Under `coerce`, the validators say what the text should become, and failing them the emitted type.
  const scalar = coerce ? scalarOfClass(typeOfRules(demands) ?? field.reflected) : undefined;
  const isConverted = scalar && scalar.primitive !== 'string' && !isListOnWire(scalar);
  return coerce ? within(collection, isConverted ? { is: 'scalar', scalar, reading: 'text' } : ANY) : ANY;
}

/** What a `@Transform` is handed. It may be the one that splits a text, or makes the array. */
export function shapeForTransform(field: FieldModel, demands: Demands, settings: InputSettings): Shape {
  const { coerce, policy = OWN_READING } = settings;
  const raw = field.shape('raw');
  const leaf = leafOf(raw);
  const isText = leaf.is === 'scalar' && leaf.scalar.primitive === 'string';
  const read = coerce && !isText ? field.shape('text') : raw;
  if (field.held) return read;
  const shape = loosened(withLeaf(read, policy.typedScalar), field, demands, policy);
  return shape.is === 'array' && shape.element.is === 'class' ? { ...shape, takesOne: true } : shape;
}

/** The shape of a type that a pipe's options give a property. */
export function shapeOfImplied(implied: unknown, coerce: boolean): Shape {
  if (typeof implied !== 'function' || collectionOf(implied)) return ANY;
  const scalar = scalarOfClass(implied);
  if (scalar && !scalar.cast) return ANY;
  return STOCK_READING.typedScalar(shapeOfClass(implied as AnyClass, coerce ? 'text' : 'cast', 'Implicit conversion'));
}

/** Lets a list be a single object too, where the declaration does not show which is meant. */
function loosened(shape: Shape, { reflected }: FieldModel, { rules }: Demands, policy: ReadingPolicy): Shape {
  if (!('element' in shape) || shape.element.is !== 'class') return shape;
  if (shape.is === 'map') return { ...shape, element: { is: 'array', element: shape.element, takesOne: true } };
  // With `each: true` alone, class-validator takes a single object too.
  const isSure = collectionOf(reflected) ?? hasRule(rules, 'isArray', 'arrayNotEmpty', 'arrayMinSize', 'arrayMaxSize');
  return policy.acceptsArrayOrObject && !isSure ? { ...shape, takesOne: true } : shape;
}

function withLeaf(shape: Shape, change: (leaf: Shape) => Shape): Shape {
  if (!('element' in shape)) return change(shape);
  const element = withLeaf(shape.element, change);
  return element === shape.element ? shape : { ...shape, element };
}

function typeOfRules({ rules }: Demands): unknown {
  if (hasRule(rules, 'isString', 'isDateString', 'isIso8601', 'isNumberString', 'isBooleanString')) return String;
  if (hasRule(rules, 'isBoolean')) return Boolean;
  if (hasRule(rules, 'isDate')) return Date;
  if (hasRule(rules, 'isInt', 'isNumber', 'min', 'max', 'isPositive', 'isNegative', 'isDivisibleBy')) return Number;
  const choices = rules
    .flatMap(({ builtIn, constraints }) =>
      builtIn === 'isEnum' || builtIn === 'isIn' || builtIn === 'equals' ? constraints.at(-1) : [],
    )
    .filter((choice) => choice !== null && choice !== undefined);
  if (choices.length === 0) return undefined;
  return [Number, Boolean].find((type) => choices.every((choice) => typeof choice === typeof type())) ?? String;
}
