import type { ValidatorOptions } from 'class-validator';
import type { AnyClass, Class } from '../../support/index.js';
import type { FieldModel } from '../class-model.js';
import { nearestConditions } from '../decorators/rules.js';
import { stockValidationsOf } from '../decorators/validated-classes.js';
import type { Validation } from '../decorators/validator-metadata.js';
import { type Factory, factoryOf, isCreated, isUnbuildable } from '../instances/construct.js';
import { scalarOfClass } from '../scalars/built-in.js';
import type { ScalarType } from '../scalars/scalar-type.js';
import type { Shape } from '../shape.js';
import type { InputField } from './input-field.js';
import type { InputSettings, KeyMode } from './settings.js';

type Groups = readonly string[];

/**
 * Every difference between the two ways to read a class: the package's own, and the one that a pipe's DTO gets, which
 * follows Nest's stock `ValidationPipe`. Variants and held fields are always read the package's own way.
 */
export interface ReadingPolicy {
  /** Tells the two apart in a cache key. */
  readonly name: string;
  /** The policy for what is inside a field. */
  inside(field: InputField): ReadingPolicy;

  // Which validators run

  /** The groups for one of the two libraries, given those that a pipe has for it and for the other. */
  groupsOf(own: Groups | undefined, others: Groups | undefined): Groups;
  /** Puts the validations that apply to a call in the order in which their errors are reported. */
  sortValidations(applying: Validation[], target: AnyClass, groups: Groups, options?: ValidatorOptions): Validation[];
  /** The keys that are read and checked first. The others follow in the order of their declaration. */
  leadingKeys(applying: readonly Validation[]): string[];
  /** Which of a field's `@ValidateIf` and `@IsOptional` count. They come nearest class first. */
  activeConditions(conditions: Validation[]): Validation[];
  /** Whether a field counts as one with validators. `isValidated` says whether any applies to this call. */
  hasValidators(field: FieldModel, isValidated: boolean): boolean;
  /** Whether every instance of a class is refused, as by `forbidUnknownValues`. */
  refusesClass(applying: readonly Validation[], options?: ValidatorOptions): boolean;
  /** Whether `@ValidateNested` goes on into an array where an object is declared, and the other way round. */
  readonly acceptsArrayOrObject: boolean;

  // How values are built

  /** Makes the instances of a class. */
  factoryOf(target: AnyClass): Factory;
  /** Whether an instance can be made only once its fields are known. */
  isCreated(target: AnyClass): boolean;
  /** Whether input cannot make an instance at all, as with `Decimal`. */
  isUnbuildable(target: AnyClass): boolean;
  /** The type of a property without `@Type`, from a pipe's `targetMaps` or `enableImplicitConversion`. */
  impliedType(target: AnyClass, key: string, settings: InputSettings): unknown;
  /** How a scalar that `@Type` names is read. */
  typedScalar(leaf: Shape): Shape;
  /** What a primitive is cast to before a field's `@Transform` gets it, under `coerce`. */
  castBeforeTransform(field: FieldModel, implied: unknown): ScalarType | undefined;
  /** Whether plain data from a field's `@Transform` is built into the field's type. */
  buildsTransformResult(field: InputField): boolean;
  /** Which keys are copied in data that has no declared type. `undefined` copies all. */
  untypedKeyFilter(settings: InputSettings): ((key: string) => boolean) | undefined;

  // Keys that no field takes

  /** What happens to such keys inside a field while it is read. `override` is the call's `unknownKeys`. */
  keyModeInside(field: InputField, isChecked: boolean, mode: KeyMode, override: KeyMode | undefined): KeyMode;
  /** Whether a nested object loses such keys only when it is validated, after transforms and conditions saw them. */
  readonly stripsKeysLate: boolean;
  /** Whether a key is dropped without an issue in every mode. `isClosed` says that input may not set it. */
  dropsSilently(key: string, isClosed: boolean): boolean;
  /** Whether input that would change a field without validators is an issue, and not just one more unknown key. */
  readonly guardsUndecoratedFields: boolean;
  /** Whether a refused key stays on the instance, where the conditions of other fields see it. */
  readonly keepsRefusedKeys: boolean;
  /** Whether a `@Transform` may set fields that are closed to input, with values that are not the client's. */
  readonly trustsTransforms: boolean;

  // Issues

  /** What an issue's path calls the field that has this key in JSON. */
  pathKeyOf(name: string | number, fields: readonly InputField[]): string | number;
  /** What `$value` stands for in the message of `@ValidateNested`. */
  valueInMessage(given: unknown): unknown;
}

/** The package's own reading. */
export const OWN_READING: ReadingPolicy = {
  name: 'own',
  inside: () => OWN_READING,

  groupsOf: (own, others) => own ?? others ?? [],
  sortValidations: (applying) => applying,
  leadingKeys: () => [],
  activeConditions: nearestConditions,
  hasValidators: ({ validations, presence }) => validations.length > 0 || presence !== undefined,
  refusesClass: () => false,
  acceptsArrayOrObject: false,

  factoryOf,
  isCreated,
  isUnbuildable,
  impliedType: () => undefined,
  typedScalar: (leaf) => leaf,
  castBeforeTransform: () => undefined,
  buildsTransformResult: () => true,
  untypedKeyFilter: () => undefined,

  keyModeInside: (_field, _isChecked, mode) => mode,
  stripsKeysLate: false,
  dropsSilently: () => false,
  guardsUndecoratedFields: true,
  keepsRefusedKeys: false,
  trustsTransforms: true,

  pathKeyOf: (name) => name,
  valueInMessage: () => undefined,
};

/** The reading of a pipe's DTO, and of the classes that `@Type` nests in one. */
export const STOCK_READING: ReadingPolicy = {
  name: 'stock',
  inside: ({ isHeld }) => (isHeld ? OWN_READING : STOCK_READING),

  groupsOf: (own) => own ?? [],
  sortValidations(applying, target, groups, options = {}) {
    const stock = stockValidationsOf(target, options, [...groups]);
    // class-validator drops a parent's rule where a subclass decorates the field again. We run it, unless it is a condition.
    return [...stock, ...applying.filter((it) => !stock.includes(it) && it.type !== 'conditionalValidation')];
  },
  leadingKeys: (applying) => applying.map(({ propertyName }) => String(propertyName)),
  activeConditions: (conditions) => conditions,
  hasValidators: (_, isValidated) => isValidated,
  refusesClass: (applying, options) => applying.length === 0 && options?.forbidUnknownValues !== false,
  acceptsArrayOrObject: true,

  // class-transformer calls every constructor without arguments.
  factoryOf: (target) => () => new (target as Class)(),
  isCreated: () => false,
  isUnbuildable: () => false,
  impliedType(target, key, { pipe }) {
    const { targetMaps, enableImplicitConversion } = pipe?.transformer ?? {};
    if (targetMaps)
      return targetMaps.filter((map) => map.target === target && map.properties[key]).at(-1)?.properties[key];
    return enableImplicitConversion ? Reflect.getMetadata('design:type', target.prototype, key) : undefined;
  },
  typedScalar: (leaf) =>
    leaf.is === 'scalar' && leaf.reading === 'text' && leaf.scalar.cast ? { ...leaf, castsOthers: true } : leaf,
  castBeforeTransform(field, implied) {
    const shape = field.held ? undefined : field.shape('raw');
    const scalar = shape?.is === 'scalar' ? shape.scalar : shape?.is === 'any' ? scalarOfClass(implied) : undefined;
    return scalar?.cast && scalar;
  },
  buildsTransformResult: ({ nested, isHeld }) => nested || isHeld,
  untypedKeyFilter: (settings) => (key) =>
    settings.pipe?.transformer.strategy !== 'excludeAll' && !isProtoKey(key) && !isDroppedByPrefix(key, settings),

  // class-validator strips only the objects that it validates.
  keyModeInside: ({ isHeld }, isChecked, mode, override) => (isHeld ? (override ?? mode) : isChecked ? mode : 'keep'),
  stripsKeysLate: true,
  // class-transformer drops these before class-validator could refuse them.
  dropsSilently: (key, isClosed) => isClosed || isProtoKey(key),
  guardsUndecoratedFields: false,
  keepsRefusedKeys: true,
  trustsTransforms: false,

  // class-validator names the property, not its key in JSON.
  pathKeyOf: (name, fields) => fields.find((field) => field.name === name)?.key ?? name,
  valueInMessage: (given) => given,
};

/** Whether Nest and class-transformer drop a key at any depth, against prototype pollution. */
export function isProtoKey(key: string): boolean {
  return key === 'prototype' || key in Object.prototype;
}

/** Whether a pipe's `excludePrefixes` leaves a key out. */
export function isDroppedByPrefix(name: string, { pipe }: InputSettings): boolean {
  return !!pipe?.transformer.excludePrefixes?.some((prefix) => name.startsWith(prefix));
}
