import { memberRecords } from './decorators.js';
import { lineage } from './objects.js';
import type { AnyClass, Handle } from './types.js';

/** What `@OneOf` recorded about a field. */
export interface NestedField {
  /** Read on first use, so that it may name a class that is defined later. */
  readonly kind: () => AnyClass | Handle;
  readonly as: 'array' | 'record' | 'map' | undefined;
  readonly nullable: boolean;
  readonly optional: boolean;
}

/** The records of `@OneOf`. */
export const nestedFieldRecords = memberRecords<NestedField>('@OneOf');

/** The `@OneOf` fields of a class, inherited ones first. A subclass's declaration replaces its parent's. */
export function nestedFieldsOf(target: AnyClass): Map<string, NestedField> {
  const members = lineage(target)
    .reverse()
    .flatMap((owner) => nestedFieldRecords.ownedBy(owner));
  return new Map(members.map((member) => [String(member.key), member]));
}
