import type { StandardSchemaV1 } from '@standard-schema/spec';
import { type Handle, nearestVariant, type RecordedOptions } from '../../registry/index.js';
import { type AnyClass, lineage, memberRecords } from '../../support/index.js';
import type { CollectionName } from '../collections.js';
import type { Scalar } from '../scalars/declare-scalar.js';
import { isOptional, type Validation } from './validator-metadata.js';

/** What `@Holds`, `@OneOf`, `config` or `payload` says about a field. Older copies of the package write this too. */
export interface HeldField {
  /** Gives the kind, class, scalar or schema. Read on first use, so that it may name one that is defined later. */
  readonly kind: () => AnyClass<unknown> | Handle | Scalar | StandardSchemaV1;
  /** The collections around it, outermost first. */
  readonly as: CollectionName | readonly CollectionName[] | undefined;
  readonly nullable: boolean;
  readonly optional: boolean;
  readonly nullableElements?: boolean;
  /** What declared it. Default: `@OneOf`. */
  readonly by?: '@Holds' | '@Variant';
  /** The error to throw unless it gives a schema, which may describe a collection without `as`. */
  readonly misfit?: Error;
}

/** The records of `@Holds` and `@OneOf`. */
export const heldFieldRecords = memberRecords<HeldField>('@OneOf');

/** On the validation that is registered for a held field: that field. `PartialType` and its kin copy only validations. */
export const FIELD: unique symbol = Symbol.for('sealed-kinds.one-of');

/** The held field that a validation stands for, if it does. */
export function heldFieldOf(validation: Validation): HeldField | undefined {
  return (validation as { readonly [FIELD]?: HeldField })[FIELD];
}

/** Whether a class has a `@Holds`. This reads no thunk and remembers nothing, so it is safe while files load. */
export function usesHolds(target: AnyClass): boolean {
  for (let at = target; at.prototype; at = Object.getPrototypeOf(at) as AnyClass) {
    if (heldFieldRecords.ownedBy(at).some(({ by }) => by === '@Holds')) return true;
  }
  return false;
}

/** The fields that the options of a variant declare. */
export function fieldsOfOptions({ config, payload, as }: RecordedOptions): Map<string, HeldField> {
  const fields = new Map<string, HeldField>();
  const required = { nullable: false, optional: false, by: '@Variant' } as const;
  if (config) fields.set('config', { ...required, kind: () => config, as: undefined });
  if (payload) fields.set('value', { ...required, kind: () => payload, as });
  return fields;
}

/** The held fields of a class: its options', inherited ones, its own, and those that a mapped type has copied. */
export function heldFieldsOf(
  target: AnyClass,
  validations: ReadonlyMap<string, readonly Validation[]>,
): Map<string, HeldField> {
  const fields = fieldsOfOptions(nearestVariant(target)?.options ?? {});
  for (const owner of lineage(target).reverse()) {
    for (const member of heldFieldRecords.ownedBy(owner)) fields.set(String(member.key), member);
  }
  for (const [key, own] of validations) {
    const field = fields.get(key) ?? own.map(heldFieldOf).find(Boolean);
    if (!field) continue;
    const mayBeEmpty = own.some((validation) => isOptional(validation) && !validation.groups?.length);
    fields.set(key, mayBeEmpty ? { ...field, optional: true, nullable: true } : field);
  }
  return fields;
}
