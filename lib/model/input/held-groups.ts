import type { FieldModel } from '../class-model.js';
import { heldFieldOf } from '../decorators/held-fields.js';
import type { Validation } from '../decorators/validator-metadata.js';
import type { InputSettings } from './settings.js';

/**
 * Whether a validation is a user's validator or `@Allow()`: neither a condition nor the one that `@Holds` registers.
 */
function isOwnValidator(validation: Validation): boolean {
  return validation.type !== 'conditionalValidation' && !heldFieldOf(validation);
}

/** Whether a field's validators give it to some groups, and none of them applies to a call. */
export function isForOtherGroups(declared: readonly Validation[], applying: readonly Validation[]): boolean {
  return !applying.some(isOwnValidator) && declared.some((it) => isOwnValidator(it) && !!it.groups?.length);
}

/**
 * The validations that run on a held field. `@Holds` lets input set it in every group, so where a call's groups select
 * none of its validators, those without groups run.
 */
export function validationsOfHeld(
  { validations }: FieldModel,
  applying: readonly Validation[],
  { mode, isResponse }: InputSettings,
): readonly Validation[] {
  const isSkipping = !applying.some(isOwnValidator) && validations.some(isOwnValidator);
  if (!isSkipping || mode === 'keep' || isResponse) return applying;
  return validations.filter((validation) => applying.includes(validation) || !validation.groups?.length);
}
