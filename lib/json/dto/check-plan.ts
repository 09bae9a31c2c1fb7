import type { ValidatorOptions } from 'class-validator';
import { CALL_GROUPS, groupsAskedFor } from '../../codec-runtime/index.js';
import {
  type Condition,
  isOptional,
  type Rule,
  rulesOf,
  stockValidationsOf,
  type Validation,
  validationsAbove,
  validatorStorage,
} from '../../model/index.js';
import { type AnyClass, nameOf } from '../../support/index.js';
import { NotReproducible } from './not-reproducible.js';

/** What class-validator does with one property, in this order. */
export interface PropertyChecks {
  readonly key: string;
  /** Whether `whitelist` lets it stay. */
  readonly isListed: boolean;
  /** All are run, even after one is false. */
  readonly conditions: readonly Condition[];
  /** Those of `@IsDefined`, which run on any value. */
  readonly presence: readonly Rule[];
  /** The values for which the rest is left out. */
  readonly skipped: readonly (null | undefined)[];
  readonly rules: readonly Rule[];
  readonly nestings: readonly Validation[];
  readonly withContext: readonly Validation[];
}

/** The condition of `@IsOptional`. */
export const IS_PRESENT: Condition = (_, value) => value !== undefined && value !== null;

/** Plans the validation of a class. Gives `undefined` where class-validator refuses it as unknown. */
export function planChecks(target: AnyClass, options: ValidatorOptions): PropertyChecks[] | undefined {
  const groups =
    options.groups === CALL_GROUPS
      ? groupsAskedFor(validationsAbove(target).flatMap((it) => it.groups ?? [])).validator
      : options.groups;
  const validations = stockValidationsOf(target, options, groups as string[] | undefined);
  if (validations.length === 0 && options.forbidUnknownValues !== false) return undefined;
  const { skipUndefinedProperties, skipNullProperties, skipMissingProperties } = options;
  const skipped = [
    ...(skipUndefinedProperties === true || skipMissingProperties === true ? [undefined] : []),
    ...(skipNullProperties === true || skipMissingProperties === true ? [null] : []),
  ];
  return Object.entries(validatorStorage().groupByPropertyName(validations)).map(([key, own]) => {
    const ofType = (type: string): Validation[] => own.filter((validation) => validation.type === type);
    if (ofType('promiseValidation').length > 0)
      throw new NotReproducible(`${nameOf(target)}.${key} has @ValidatePromise.`);
    return {
      key,
      isListed: own.length > 0,
      conditions: ofType('conditionalValidation').map((it) => (isOptional(it) ? IS_PRESENT : it.constraints[0])),
      presence: ofType('isDefined').flatMap(rulesOf),
      skipped,
      rules: ofType('customValidation').flatMap(rulesOf),
      nestings: ofType('nestedValidation'),
      withContext: [...ofType('isDefined'), ...own].filter(({ context }) => context),
    };
  });
}
