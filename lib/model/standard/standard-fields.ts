import type { ValidatorConstraintInterface } from 'class-validator';
import { type AnyClass, perClass } from '../../support/index.js';
import { type FieldModel, modelOf } from '../class-model.js';
import type { Rule } from '../decorators/rules.js';
import { leafOf } from '../shape.js';
import { originOf } from './origins.js';
import { outcomeOfEmpty } from './standard-shape.js';

/** Whether a Standard Schema describes any field of a class. */
export const hasStandardFields = perClass((target): boolean =>
  [...modelOf(target).fields.values()].some(({ held, shape }) => held && leafOf(shape()).is === 'standard'),
);

/** Whether a held field may be `null`, or be left out of an input: by its options, or else by its schema. */
export function takesEmpty({ held, shape }: FieldModel, empty: null | undefined): boolean {
  if (empty === null ? held?.nullable : held?.optional) return true;
  const own = shape();
  return own.is === 'standard' && outcomeOfEmpty(own, empty) !== 'refused';
}

/** Whether a class has a held field that no valid value lacks. Under a condition, or an async schema, one may. */
export function isRequiredHeld(target: AnyClass, key: string): boolean {
  const field = modelOf(target).fields.get(key);
  if (!field?.held || field.held.optional) return false;
  if (field.validations.some(({ type }) => type === 'conditionalValidation')) return false;
  const shape = field.shape();
  return shape.is !== 'standard' || ['refused', 'replaced'].includes(outcomeOfEmpty(shape, undefined));
}

/** A held field's `isDefined` rule, where its schema decides whether `null` and `undefined` are valid. */
export function presenceUnderSchema(presence: Rule): Rule {
  const own = presence.validator();
  const validator: ValidatorConstraintInterface = {
    validate: (_, args) => !args || originOf(args.object, args.property) !== 'refused',
    defaultMessage: (args) => own.defaultMessage?.(args) ?? '',
  };
  return { ...presence, validator: () => validator };
}
