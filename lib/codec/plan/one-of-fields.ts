import { type NestedField, nestedFieldsOf } from '../../registry/nested-fields.js';
import type { AnyClass } from '../../registry/types.js';
import { type Validation, validationsOf } from './validator-metadata.js';

/** On the validation that `@OneOf` registers: its field. Nest's `PartialType` and its kin copy only validations. */
export const FIELD: unique symbol = Symbol.for('sealed-kinds.one-of');

type Marked = Validation & { readonly [FIELD]?: NestedField };

/** Whether a `@ValidateIf` or an `@IsOptional` may switch a field's rules off. */
export function isConditional(target: AnyClass, key: string): boolean {
  return (validationsOf(target).get(key) ?? []).some(
    ({ type, groups }) => type === 'conditionalValidation' && !groups?.length,
  );
}

/** The `@OneOf` fields of a class: its own, inherited ones, and those that a mapped type has copied. */
export function oneOfFieldsOf(target: AnyClass): Map<string, NestedField> {
  const fields = nestedFieldsOf(target);
  for (const [key, validations] of validationsOf(target) as Map<string, Marked[]>) {
    const field = fields.get(key) ?? validations.find((validation) => FIELD in validation)?.[FIELD];
    const isOptional = validations.some(({ name, groups }) => name === 'isOptional' && !groups?.length);
    if (field) fields.set(key, isOptional ? { ...field, optional: true, nullable: true } : field);
  }
  return fields;
}
