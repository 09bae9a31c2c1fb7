import { type NestedField, nestedFieldsOf } from '../registry/nested-fields.js';
import { classOf } from '../registry/objects.js';
import { perClass } from '../registry/per-class.js';
import { kindRecords, nearestVariant } from '../registry/records.js';
import type { AnyClass } from '../registry/types.js';
import { isObject } from './shapes.js';

/** A field that holds variants. */
export interface ChildField extends Pick<NestedField, 'kind' | 'as'> {
  readonly key: string;
}

const fieldsOf = perClass((target): readonly ChildField[] => {
  const declared = new Map<string, Omit<ChildField, 'key'>>(nestedFieldsOf(target));
  const { payload, as } = nearestVariant(target)?.options ?? {};
  if (kindRecords.has(payload as AnyClass)) declared.set('value', { kind: () => payload as AnyClass, as });
  return [...declared].map(([key, { kind, as }]) => ({ key, kind, as }));
});

/** The fields of a value that hold variants: those with `@OneOf`, and a payload that is a kind. */
export function childFieldsOf(value: object): readonly ChildField[] {
  return fieldsOf(classOf(value));
}

/** What a field holds, in order. */
export function elementsOf(held: unknown, { as }: ChildField): unknown[] {
  if (as === undefined || !isObject(held)) return [held];
  return as === 'map' ? [...(held as Map<unknown, unknown>).values()] : Object.values(held);
}

/** What a field holds, with each of its elements replaced by the result at the same position. */
export function withElements(held: unknown, { as }: ChildField, results: readonly unknown[]): unknown {
  if (as === undefined || !isObject(held)) return results[0];
  if (as === 'array') return results;
  const keys = as === 'map' ? [...(held as Map<string, unknown>).keys()] : Object.keys(held);
  const pairs = keys.map((key, index) => [key, results[index]] as const);
  return as === 'map' ? new Map(pairs) : Object.fromEntries(pairs);
}
