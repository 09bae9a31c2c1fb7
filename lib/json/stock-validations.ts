import { TransformationType } from 'class-transformer';
import type { ValidatorConstraintInterface } from 'class-validator';
import { rethrowUnlessFromInput } from '../codec-runtime/index.js';
import {
  heldFieldOf,
  isForOtherGroups,
  modelOf,
  patchValidatorStore,
  type Rule,
  rulesOf,
  type Shape,
  type Validation,
  validatorStorage,
} from '../model/index.js';
import { type AnyClass, classOf, perObject } from '../support/index.js';
import { meetsSecrets, validateSecrets } from './decode/validate-secrets.js';

// Changes what class-validator's own `validate` runs on a held field. It has no public way for one decorator to affect
// the others, so the method that groups a call's validations by property is patched. Other fields are left as they are.

/** These check the `Secret` itself, and not its text. */
const OBJECT_CHECKS = new Set(['isInstance', 'isObject']);

/** Makes `validate` treat held fields as `decode` does. */
export function patchStockValidations(): void {
  patchValidatorStore(
    'groupByPropertyName',
    (group) =>
      function (this: unknown, validations) {
        const byKey = group.call(this, validations);
        for (const [key, applying] of validations.some(heldFieldOf) ? Object.entries(byKey) : []) {
          const held = applying.find(heldFieldOf);
          if (held) byKey[key] = adapted(held, applying);
        }
        return byKey;
      },
  );
}

/** The validations to run on a held field: secrets are shown as text, and a field that input cannot set may be absent. */
function adapted(held: Validation, applying: Validation[]): Validation[] {
  const { target, propertyName: key } = held;
  const model = modelOf(target as AnyClass);
  const isForOthers = isForOtherGroups(model.fields.get(key)?.validations ?? [], applying);
  const isDemanded = (object: object, value: unknown): boolean =>
    value !== undefined || !(isForOthers || isClosedToInput(classOf(object), key));
  const condition = {
    target,
    propertyName: key,
    type: 'conditionalValidation',
    constraints: [isDemanded],
  } as Validation;
  const all = [...applying.map(withSecretsRevealed(model.shapeOf(key))), condition];
  // class-validator's `whitelist` strips a field whose list is empty, and it finds the validators with `filter`. An
  // empty list with its own `filter` gets the field stripped under `whitelist`, and validated otherwise.
  return isForOthers ? Object.assign([], { filter: all.filter.bind(all) }) : all;
}

/** Replaces a validation on a field with secrets by a copy whose validator gets their texts. */
const withSecretsRevealed = perObject((shape: Shape) =>
  perObject((validation: Validation): Validation => {
    const [rule] = validation.type === 'customValidation' && !heldFieldOf(validation) ? rulesOf(validation) : [];
    if (!rule || OBJECT_CHECKS.has(rule.code) || !meetsSecrets(rule, shape)) return validation;
    // The storage finds a validator by its class, for which any unique key will do.
    const constraintCls = (): void => undefined;
    const instance = validatorOfSecrets(rule, shape);
    validatorStorage().addConstraintMetadata({ target: constraintCls, name: rule.code, async: !!rule.async, instance });
    return { ...validation, constraintCls };
  }),
);

function validatorOfSecrets(rule: Rule, shape: Shape): ValidatorConstraintInterface {
  return {
    validate(value, args) {
      try {
        // A user's validator that was written for `validate` expects the `Secret`, and calls `reveal`.
        const mayReveal = rule.author() === 'user';
        return validateSecrets(rule, shape, value, args as NonNullable<typeof args>, mayReveal) as boolean;
      } catch (error) {
        // The error may quote the text.
        rethrowUnlessFromInput(error);
        return false;
      }
    },
    defaultMessage: (args) => rule.validator().defaultMessage?.(args) ?? '',
  };
}

/** Whether `plainToInstance` never sets a field. `validate` is not told which groups that was given. */
function isClosedToInput(target: AnyClass, key: string): boolean {
  const field = modelOf(target).fields.get(key);
  const { PLAIN_TO_CLASS } = TransformationType;
  return !!field?.exposure(PLAIN_TO_CLASS, field.exposure(PLAIN_TO_CLASS).expose?.groups).hidden;
}
