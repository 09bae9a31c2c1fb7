import { TransformationType } from 'class-transformer';
import type { ValidatorConstraintInterface } from 'class-validator';
import {
  heldFieldOf,
  isForOtherGroups,
  modelOf,
  type Rule,
  rulesOf,
  type Shape,
  type Validation,
  validatorStorage,
} from '../model/index.js';
import { rethrowUnlessFromInput } from '../codec-runtime/index.js';
import { type AnyClass, classOf, DefinitionError, perObject } from '../support/index.js';
import { meetsSecrets, validateSecrets } from './decode/validate-secrets.js';

// What class-validator's own `validate` runs on a held field. It has no public way to let one decorator affect the
// others, so the method by which it sorts a call's validations is wrapped. Other fields are left as they are.

const ADAPTED = Symbol.for('sealed-kinds.held-validations');

/** These ask what the field holds, which is a `Secret` and not its text. */
const CHECKS_OF_HOLDERS = new Set(['isInstance', 'isObject']);

/** Makes `validate` treat held fields as `decode` does. */
export function adaptStockValidations(): void {
  const storage = validatorStorage();
  if (ADAPTED in storage) return;
  if (typeof storage.groupByPropertyName !== 'function') {
    const message = 'class-validator has no groupByPropertyName, which @Holds and @OneOf need. Use 0.14 or 0.15.';
    throw new DefinitionError('PEER_UNSUPPORTED', message);
  }
  const group = storage.groupByPropertyName.bind(storage);
  const groupAndAdapt: typeof group = (validations) => {
    const byKey = group(validations);
    for (const [key, applying] of validations.some(heldFieldOf) ? Object.entries(byKey) : []) {
      const held = applying.find(heldFieldOf);
      if (held) byKey[key] = adapted(held, applying);
    }
    return byKey;
  };
  Object.defineProperties(storage, {
    [ADAPTED]: { value: true },
    groupByPropertyName: { value: groupAndAdapt, writable: true, configurable: true },
  });
}

function adapted(held: Validation, applying: Validation[]): Validation[] {
  const { target, propertyName: key } = held;
  const model = modelOf(target as AnyClass);
  const isForOthers = isForOtherGroups(model.fields.get(key)?.validations ?? [], applying);
  const isDemanded = (object: object, value: unknown): boolean =>
    value !== undefined || !(isForOthers || isClosedToInput(classOf(object), key));
  const excuse = { target, propertyName: key, type: 'conditionalValidation', constraints: [isDemanded] } as Validation;
  const all = [...applying.map(seeingSecretsOf(model.shapeOf(key))), excuse];
  // `whitelist` goes by the list's length, and the checks by its `filter`. So what is not stripped is still checked.
  return isForOthers ? Object.assign([], { filter: all.filter.bind(all) }) : all;
}

/** Gives a validation on a field of some shape, or a twin whose validator sees the texts of the field's secrets. */
const seeingSecretsOf = perObject((shape: Shape) =>
  perObject((validation: Validation): Validation => {
    const [rule] = validation.type === 'customValidation' && !heldFieldOf(validation) ? rulesOf(validation) : [];
    if (!rule || CHECKS_OF_HOLDERS.has(rule.code) || !meetsSecrets(rule, shape)) return validation;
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
        // A user's validator that was written for `validate` expects what the field holds.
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
