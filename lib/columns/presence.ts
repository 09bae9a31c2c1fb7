import {
  demandsOf,
  type FieldModel,
  hasRule,
  modelOf,
  outcomeOfEmpty,
  passesNothing,
  withoutStandard,
} from '../model/index.js';
import type { AnyClass } from '../support/index.js';

/** What a field is where its column is `NULL`: an error, `null`, its default, or absent. */
export type WhenNull = 'required' | 'null' | 'default' | 'absent';

/** Reads this from a field's decorators and its default. A field is required where `decode` would demand it. */
export function whenNullOf(variant: AnyClass, key: string, initial: unknown): WhenNull {
  const field = modelOf(variant).fields.get(key);
  if (initial === null || (field && keepsNull(field))) return 'null';
  if (initial !== undefined) return 'default';
  return field && mustHaveValue(field) ? 'required' : 'absent';
}

function keepsNull(field: FieldModel): boolean {
  const { held, isConditional, reflected, validations } = field;
  if (schemaKeeps(field, null)) return true;
  if (!isConditional) return held?.nullable === true;
  // `@IsOptional()` fits both `note?: string` and `note: string | null`. Only the union's `design:type` is `Object`.
  const { rules } = demandsOf(validations);
  const isNarrower =
    withoutStandard(field.shape()).is !== 'any' ||
    (rules.length > 0 && !hasRule(rules, 'isObject', 'isNotEmptyObject'));
  return reflected === Object && isNarrower && held?.as !== 'record';
}

function schemaKeeps(field: FieldModel, empty: null | undefined): boolean {
  const shape = field.held && field.shape();
  return shape?.is === 'standard' && outcomeOfEmpty(shape, empty) === 'kept';
}

function mustHaveValue(field: FieldModel): boolean {
  const { held, isConditional, validations } = field;
  if (isConditional || schemaKeeps(field, undefined)) return false;
  if (held) return !held.optional;
  const { rules } = demandsOf(validations.filter(({ groups, always }) => always || !groups?.length));
  return !rules.every((rule) => passesNothing(rule, undefined));
}
