import { type AnyClass, DefinitionError, nameOf } from '../../support/index.js';
import type { FieldModel } from '../class-model.js';
import { type Demands, demandsOf } from '../decorators/rules.js';
import type { Exposure, Transformer } from '../decorators/transformer-metadata.js';
import type { Validation } from '../decorators/validator-metadata.js';
import { wireName } from '../naming.js';
import { refusingRounded } from '../scalars/rounded-numbers.js';
import type { ScalarType } from '../scalars/scalar-type.js';
import { leafOf, type Shape, withoutStandard } from '../shape.js';
import { takesItsOutput } from '../standard/offered-schema.js';
import { presenceUnderSchema } from '../standard/standard-fields.js';
import { shapeForField, shapeForTransform } from './input-shapes.js';
import { OWN_READING } from './reading-policy.js';
import type { InputSettings } from './settings.js';

/** How one field is read and checked. */
export interface InputField extends Demands {
  readonly key: string;
  /** The class and the key, for messages. */
  readonly where: string;
  /** The key in JSON. */
  readonly name: string;
  /** What a message calls it: its key as `naming` spells it. Like class-validator, messages ignore `@Expose`. */
  readonly label: string;
  /** A second key that it is read from. */
  readonly otherName: string | undefined;
  /** False where the field is only checked: a getter, or one that `@Exclude` hides. */
  readonly writable: boolean;
  /** Whether it is a held field that this call's input cannot set, and so is validated only if it has a value. */
  readonly mayBeAbsent: boolean;
  readonly shape: Shape;
  readonly transforms: readonly Transformer[];
  /** For a DTO's field: what class-transformer would convert the input to, before the transforms. */
  readonly stockScalar: ScalarType | undefined;
  /** Whether the transforms run even where the input lacks the key. */
  readonly exposed: boolean;
  /** Whether the objects inside it are validated. */
  readonly nested: boolean;
  /** Whether it must hold exactly its shape, whoever set it, as `@Holds` and `@OneOf` demand. */
  readonly isHeld: boolean;
  /** Whether a Standard Schema describes it, or its members. */
  readonly hasSchema: boolean;
  /** Those of `null` and `undefined` that options allow, so that its schema is not asked about them. */
  readonly excused: readonly unknown[];
  /** Whether it holds secrets, so that no message may show its value. */
  readonly isSecret: boolean;
  /** Whether a validator with `each` goes through its values, as in a record that `@Holds` declares. */
  readonly isRecord: boolean;
  /** The values that only `@IsDefined` judges, under a pipe's `skipMissingProperties` and its kin. */
  readonly skipped: readonly unknown[];
  /** Whether its first failed rule ends its checks, under a pipe's `stopAtFirstError`. */
  readonly stopsEarly: boolean;
  /** Whether no code of the user's stands between input and field, so that its content is checked while it is read. */
  readonly direct: boolean;
}

/**
 * Plans the reading of one field.
 *
 * @param validations - Those of the field that apply to the call.
 */
export function planField(
  target: AnyClass,
  model: FieldModel,
  validations: readonly Validation[],
  { name, exposed, expose, transforms }: Exposure,
  settings: InputSettings,
  { writable, mayBeAbsent }: Pick<InputField, 'writable' | 'mayBeAbsent'>,
): InputField {
  const { key, held } = model;
  const { policy = OWN_READING } = settings;
  const { validator = {}, transformer = {} } = settings.pipe ?? {};
  const where = `${nameOf(target)}.${key}`;
  const demands = demandsOf(validations, policy.activeConditions);
  const transformed = transforms.length > 0;
  const implied = policy.impliedType(target, key, settings);
  const declared = transformed
    ? shapeForTransform(model, demands, settings)
    : shapeForField(model, demands, settings, implied);
  const isSpared = settings.isResponse && mayConvert(leafOf(declared));
  const shape = isSpared ? withoutStandard(declared) : declared;
  const leaf = leafOf(shape);
  const isSecret = leaf.is === 'scalar' && !leaf.scalar.encode;
  // A `@Transform` has always been free to give a primitive payload another type.
  const isFree = held?.by === '@Variant' && leaf.is === 'scalar' && !isSecret;
  const hasSchema = leaf.is === 'standard';
  const own = isSpared ? undefined : model.presence;
  const presence = own && shape.is === 'standard' ? presenceUnderSchema(own) : own;
  const nested = presence !== undefined || demands.nesting !== undefined;
  if (demands.nesting && !presence && writable && !transformed && leaf.is === 'any') throw typeUnknown(where);
  const spelled = wireName(key, settings.naming);
  // class-transformer takes both keys where `@Expose` renames a field for output only.
  const otherName = !exposed && expose?.name === name && name !== spelled ? spelled : undefined;
  const label = name === spelled ? name : key;
  // A transform may read `obj[key]`.
  const labelled: readonly Transformer[] =
    label === key
      ? transforms
      : transforms.map((run) => (value, obj, given, _, adapt) => run(value, obj, given, label, adapt));
  const plain =
    !transformed && shape.is !== 'computed' && !otherName && !(key in target.prototype) && !(name in Object.prototype);
  const skipped = [
    ...(validator.skipMissingProperties === true || validator.skipUndefinedProperties === true ? [undefined] : []),
    ...(validator.skipMissingProperties === true || validator.skipNullProperties === true ? [null] : []),
  ];
  return {
    ...demands,
    rules: presence ? [presence, ...demands.rules] : demands.rules,
    key,
    where,
    name,
    label,
    otherName,
    writable,
    mayBeAbsent,
    shape,
    transforms:
      transformed && leaf.is === 'scalar' && leaf.scalar.keepsDigits
        ? [refusingRounded(leaf.scalar, label), ...labelled]
        : labelled,
    stockScalar: settings.coerce && transformed ? policy.castBeforeTransform(model, implied) : undefined,
    exposed: exposed && !transformer.exposeDefaultValues,
    nested,
    isHeld: isSecret || (held !== undefined && !isFree),
    isSecret,
    isRecord: held?.by === '@Holds' && shape.is === 'record',
    skipped,
    hasSchema,
    excused: [
      ...skipped,
      ...(held?.optional || demands.optional || (writable && mayBeAbsent) ? [undefined] : []),
      ...(held?.nullable || demands.optional ? [null] : []),
    ],
    stopsEarly: !!validator.stopAtFirstError,
    direct: writable && !mayBeAbsent && plain && !hasSchema && !(nested && demands.conditions.length > 0),
  };
}

function mayConvert(leaf: Shape): boolean {
  return leaf.is === 'standard' && !takesItsOutput(leaf.standard);
}

/** The error for a `@ValidateNested` field whose class nothing names. */
export function typeUnknown(where: string): DefinitionError {
  return new DefinitionError(
    'FIELD_TYPE_UNKNOWN',
    `${where} has @ValidateNested() but names no class, so nothing in it could be validated. Add @Type(() => TheClass), or use @OneOf for a kind.`,
  );
}
