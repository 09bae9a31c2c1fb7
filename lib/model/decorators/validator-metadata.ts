import type {
  MetadataStorage,
  ValidationArguments,
  ValidationError,
  ValidatorConstraintInterface,
  ValidatorOptions,
} from 'class-validator';
// @ts-expect-error This file has no types. The package's index has, but loads validator and libphonenumber.
import { getMetadataStorage } from 'class-validator/cjs/metadata/MetadataStorage.js';
// @ts-expect-error Likewise.
import { ValidationError as StockError } from 'class-validator/cjs/validation/ValidationError.js';
// @ts-expect-error Likewise.
import { ValidationUtils } from 'class-validator/cjs/validation/ValidationUtils.js';
import {
  type AnyClass,
  append,
  checkPeer,
  isObject,
  lineage,
  missingFunctions,
  patcherOf,
  type PeerRange,
  perObject,
} from '../../support/index.js';
import { tokensOf } from '../class-source.js';
import { isUsersCondition } from './authorship.js';

/** What one of class-validator's decorators recorded. */
export type Validation = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

/** A validator, as class-validator registered it. */
export interface Constraint {
  readonly target: unknown;
  readonly name: string | undefined;
  readonly async: boolean;
  /** Asks the container on each read. */
  readonly instance: ValidatorConstraintInterface;
}

interface ValidatorStore {
  /** One list, where a copy older than 0.14 was loaded first. */
  readonly validationMetadatas: ReadonlyMap<unknown, Validation[]> | Validation[];
  getTargetValidatorConstraints(target: unknown): readonly Constraint[];
  getTargetValidationMetadatas(
    target: AnyClass,
    schema: undefined,
    always: boolean,
    strictGroups: boolean,
    groups?: string[],
  ): Validation[];
  groupByPropertyName(validations: Validation[]): Record<string, Validation[]>;
  addValidationMetadata(validation: Partial<Validation>): void;
  addConstraintMetadata(constraint: Constraint): void;
}

const CLASS_VALIDATOR: PeerRange = { name: 'class-validator', from: '0.14.0' };

const STORE_METHODS = [
  'getTargetValidatorConstraints',
  'getTargetValidationMetadatas',
  'groupByPropertyName',
  'addValidationMetadata',
  'addConstraintMetadata',
] as const;

/** class-validator's store, which all its copies share. */
export function validatorStorage(): ValidatorStore {
  const store = (getMetadataStorage as () => ValidatorStore)();
  const lacks = (key: (typeof STORE_METHODS)[number]): boolean => typeof store[key] !== 'function';
  if (isObject(store.validationMetadatas) && !STORE_METHODS.some(lacks) && typeof fillStockTokens === 'function')
    return store;
  checkPeer('Reading validators', CLASS_VALIDATOR, [
    ...(isObject(store.validationMetadatas) ? [] : ['MetadataStorage.validationMetadatas']),
    ...STORE_METHODS.filter(lacks).map((key) => `MetadataStorage.${key}`),
    ...missingFunctions({ 'ValidationUtils.replaceMessageSpecialTokens': fillStockTokens }),
  ]);
  return store;
}

/** Wraps a method of class-validator's store, for held fields. */
export function patchValidatorStore<Key extends (typeof STORE_METHODS)[number]>(
  key: Key,
  wrap: (original: ValidatorStore[Key]) => ValidatorStore[Key],
): void {
  patcherOf('A field with @Holds or @OneOf', CLASS_VALIDATOR)('MetadataStorage', validatorStorage(), key, wrap);
}

/** The storage's own list that has the validations of this very class. It may have those of others too. */
export function recordsOn(owner: unknown): Validation[] {
  const { validationMetadatas: records } = validatorStorage();
  return Array.isArray(records) ? records : (records.get(owner) ?? []);
}

/** The validations of a class and of its base classes, by property, nearest first. */
export function validationsOf(target: AnyClass): Map<string, Validation[]> {
  const byKey = new Map<string, Validation[]>();
  // The storage's own query scans every registered class, and lets a child's rule hide its parent's.
  for (const owner of lineage(target)) {
    for (const validation of recordsOn(owner)) {
      if (validation.target !== owner) continue;
      if (validation.name === undefined && isOptional(validation)) validation.name = 'isOptional';
      // As in class-validator, a rule on the class itself stands under the key "undefined".
      const key = String(validation.propertyName);
      if (typeof validation.propertyName !== 'symbol') append(byKey, key, validation);
    }
  }
  return byKey;
}

/** Whether a validation applies to a call. Without groups all do, unless `strictGroups` says otherwise. */
export function appliesTo(
  groups: readonly string[],
  validation: Validation,
  { always, strictGroups }: ValidatorOptions = {},
): boolean {
  const own = validation.groups ?? [];
  if (validation.always ?? (own.length === 0 && always)) return true;
  return groups.length > 0 ? own.some((group) => groups.includes(group)) : !strictGroups || own.length === 0;
}

const isStockCondition = perObject(
  (tokens: readonly string[]) =>
    tokens.join('') === '(object,value)=>{returnobject[propertyName]!==null&&object[propertyName]!==undefined;}',
);

/** Whether a validation is an `@IsOptional`, which has no name before class-validator 0.14.2. */
export function isOptional({ type, name, constraints }: Validation): boolean {
  if (type !== 'conditionalValidation') return false;
  if (typeof constraints[0] === 'function' && isStockCondition(tokensOf(constraints[0])))
    return name === undefined || name === 'isOptional';
  return name === 'isOptional' && !isUsersCondition(constraints[0]);
}

/** An instance of class-validator's own class of errors. */
export function newValidationError(fields: Partial<ValidationError>): ValidationError {
  return Object.assign(new (StockError as new () => ValidationError)(), fields);
}

/** Fills in a message's tokens exactly as class-validator does, which also reads tokens in the value's own text. */
export const fillStockTokens = ValidationUtils?.replaceMessageSpecialTokens as (
  message: string | ((args: ValidationArguments) => string) | undefined,
  args: ValidationArguments,
) => string;

const ALWAYS_INHERITED = Symbol.for('sealed-kinds.lasting');

type MarkedValidation = Validation & { readonly [ALWAYS_INHERITED]?: 'declared' | 'repeated' };

/**
 * Adds a validation that no subclass can switch off. In class-validator, a subclass's rule on a property hides all the
 * inherited ones. So the store is patched to repeat this one on each subclass that adds such a rule.
 */
export function addInheritedValidation(validation: Partial<Validation>): void {
  patchValidatorStore(
    'addValidationMetadata',
    (add) =>
      function (this: ValidatorStore, added) {
        const repeated = repetitionFor(added as Validation);
        if (repeated) add.call(this, repeated);
        add.call(this, added);
      },
  );
  const records: MarkedValidation[] = recordsOn(validation.target);
  const replaced = records.findIndex(
    (it) => it[ALWAYS_INHERITED] === 'repeated' && isOn(it, validation.target, validation),
  );
  if (replaced >= 0) records.splice(replaced, 1);
  validatorStorage().addValidationMetadata({ ...validation, [ALWAYS_INHERITED]: 'declared' } as MarkedValidation);
}

/** A copy, for the subclass, of the marked validation that a new one would hide. */
function repetitionFor(added: MarkedValidation): MarkedValidation | undefined {
  if (added[ALWAYS_INHERITED] || added.type !== 'customValidation') return undefined;
  const [nearest] = lineage(added.target as AnyClass).flatMap((owner) =>
    recordsOn(owner).filter((it: MarkedValidation) => it[ALWAYS_INHERITED] && isOn(it, owner, added)),
  );
  return nearest && nearest.target !== added.target
    ? { ...nearest, target: added.target, [ALWAYS_INHERITED]: 'repeated' }
    : undefined;
}

function isOn(validation: Validation, owner: unknown, { propertyName }: Partial<Validation>): boolean {
  return validation.target === owner && validation.propertyName === propertyName;
}
