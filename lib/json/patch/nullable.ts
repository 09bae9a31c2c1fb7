import { heldFieldOf, type InputField, type InputPlan, modelOf } from '../../model/index.js';
import { DecodeRun, trialRun } from '../../codec-runtime/index.js';
import { defineField } from '../../support/index.js';
import { applyRule, asksForValidation } from '../decode/apply-rule.js';
import { slotOf } from '../decode/read-shape.js';
import type { Place } from './place.js';

/**
 * Whether `null` in a patch is a field's new value. It is where the field is declared `nullable` or its schema keeps
 * `null`, and where its validators take `null` but no absent key. Everywhere else it removes the field.
 *
 * @param holder - The object with the field's siblings, for validators that look at them.
 */
export function isNullable(field: InputField, { target }: InputPlan, holder: object, place: Place): boolean {
  const { held, validations = [] } = modelOf(target).fields.get(field.key) ?? {};
  // The model counts `@IsOptional()` as `nullable` too, so this asks the decorator itself.
  if (held && (field.optional ? validations.some((it) => heldFieldOf(it)?.nullable) : held.nullable)) return true;
  if (field.shape.is === 'standard') {
    const trial = trialRun(place.run);
    return slotOf(field.shape, place.config).read(null, trial, place.depth) === null && trial.count === 0;
  }
  return !field.optional && passes(field, holder, null) && !passes(field, holder, undefined);
}

function passes(field: InputField, holder: object, value: null | undefined): boolean {
  const trial = Object.create(holder) as object;
  defineField(trial, field.key, value);
  if (!field.conditions.every((condition) => asksForValidation(condition, trial, value))) return true;
  const run = new DecodeRun(1, 1, true);
  for (const rule of field.rules) if (!rule.async) applyRule(rule, field, trial, value, run);
  return run.failures === 0 && !(value === null && field.nesting);
}
