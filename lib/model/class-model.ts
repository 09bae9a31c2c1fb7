import { nearestVariant } from '../registry/index.js';
import { type AnyClass, findProperty, nameOf, perClass } from '../support/index.js';
import { type HeldField, heldFieldOf, heldFieldsOf } from './decorators/held-fields.js';
import { presenceRule, type Rule } from './decorators/rules.js';
import {
  type Direction,
  type Exposure,
  type TransformerDecorators,
  transformerDecoratorsOf,
} from './decorators/transformer-metadata.js';
import { type Validation, validationsOf } from './decorators/validator-metadata.js';
import { shapeOfHeldField, shapeOfStockField } from './field-shape.js';
import { ANY, type Reading, type Shape } from './shape.js';

/** All that the decorators say about one property, whatever the call. */
export interface FieldModel {
  readonly key: string;
  /** What class-validator's decorators recorded, nearest class first. */
  readonly validations: readonly Validation[];
  /** Where `@Holds`, `@OneOf`, `config` or `payload` declares the field: what it said. */
  readonly held: HeldField | undefined;
  /** For a held field: its rule about `null` and `undefined`. */
  readonly presence: Rule | undefined;
  /** Whether a `@ValidateIf` or an `@IsOptional` may switch its rules off in a call without groups. */
  readonly isConditional: boolean;
  /** Whether it has any of class-transformer's decorators. */
  readonly isTransformed: boolean;
  /** The emitted `design:type`. */
  readonly reflected: unknown;
  /** The accessor or method that the prototype has under this key. */
  readonly member: PropertyDescriptor | undefined;
  /** What it holds. `reading` applies to the scalars that `@Type` names, and `text` to those of a held field too. */
  shape(reading?: Reading): Shape;
  /** Its key on the wire, whether it is hidden, and its transforms, for one direction. */
  exposure(direction: Direction, groups?: readonly string[], version?: number): Exposure;
}

/** What a class is made of. Decoding, encoding, storing, schemas, copying and comparing all read this. */
export interface ClassModel {
  readonly target: AnyClass;
  /** The decorated properties, in the order in which class-validator reports on them. */
  readonly fields: ReadonlyMap<string, FieldModel>;
  /** The validators that a class decorator registers for no property. Each is run like those of a read-only field. */
  readonly checks: ReadonlyMap<string, FieldModel>;
  /** What `@Exclude()` or `@Expose()` on the class itself says. The former hides all that is not exposed. */
  readonly strategy: TransformerDecorators['strategy'];
  /** What a property holds. One without decorators may hold anything. */
  shapeOf(key: string): Shape;
}

/** Reads all decorators of a class, once. The classes that its fields name are read when their shapes are asked for. */
export const modelOf = perClass((target): ClassModel => {
  const validations = ownValidationsOf(target);
  const heldFields = heldFieldsOf(target, validations);
  const transformer = transformerDecoratorsOf(target);
  const [name, { prototype }] = [nameOf(target), target];

  function fieldOf(key: string): FieldModel {
    const own = validations.get(key) ?? [];
    const held = heldFields.get(key);
    const reflected: unknown = Reflect.getMetadata('design:type', prototype, key);
    const where = `${name}.${key}`;
    const isTransformed = transformer.keys.includes(key);
    const shapes: Partial<Record<Reading, Shape>> = {};
    const readShape = (reading: Reading): Shape =>
      held
        ? shapeOfHeldField(held, where, reading)
        : shapeOfStockField(
            { where, reflected, type: isTransformed ? transformer.typeOf(key) : undefined, validations: own },
            reading,
          );
    return {
      key,
      validations: own,
      held,
      presence: held && presenceRule(held.optional, held.nullable),
      isConditional: own.some(({ type, groups }) => type === 'conditionalValidation' && !groups?.length),
      isTransformed,
      reflected,
      member: findProperty(prototype, key),
      shape: (reading = 'cast') => (shapes[reading] ??= readShape(reading)),
      exposure: (direction, groups = [], version) => transformer.exposureOf(key, direction, groups, version),
    };
  }

  const keys = new Set([...validations.keys(), ...heldFields.keys(), ...transformer.keys]);
  const [fields, checks] = [new Map<string, FieldModel>(), new Map<string, FieldModel>()];
  for (const key of keys) {
    const isCheck = validations.get(key)?.every(({ propertyName }) => propertyName !== key);
    (isCheck ? checks : fields).set(key, fieldOf(key));
  }
  return { target, fields, checks, strategy: transformer.strategy, shapeOf: (key) => fields.get(key)?.shape() ?? ANY };
});

/** On a variant, `config` and `payload` have validations only so that a mapped type has something to copy. */
function ownValidationsOf(target: AnyClass): Map<string, Validation[]> {
  const validations = validationsOf(target);
  for (const [key, all] of nearestVariant(target) ? validations : []) {
    const own = all.filter((validation) => heldFieldOf(validation)?.by !== '@Variant');
    if (own.length > 0) validations.set(key, own);
    else validations.delete(key);
  }
  return validations;
}
