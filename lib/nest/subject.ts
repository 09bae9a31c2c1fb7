import { DefinitionError } from '../registry/errors.js';
import { lineage } from '../registry/objects.js';
import { kindRecords, nearestVariant } from '../registry/records.js';
import { kindOf, tableOf } from '../registry/table.js';
import type { AnyClass, Handle } from '../registry/types.js';
import { nameOf } from '../registry/wording.js';

/** What a parameter or a response holds: a kind, by its handle or its class, or one variant. */
export type Subject = Handle | AnyClass;

/** Whether something is a kind or a class below one. */
export function isKindClass(candidate: unknown): candidate is AnyClass {
  return lineage(candidate as AnyClass).some((target) => kindRecords.has(target));
}

/** Whether something is what `seal` returned. */
export function isHandle(candidate: unknown): candidate is Handle {
  return typeof candidate === 'object' && candidate !== null && kindRecords.has(kindOf(candidate as Handle));
}

/** Whether something is the class of a kind or of a variant. */
export function isSubject(candidate: unknown): candidate is AnyClass {
  return kindRecords.has(candidate as AnyClass) || nearestVariant(candidate as AnyClass) !== undefined;
}

/** Refuses what is neither a kind nor a variant. A class need not be sealed yet. */
export function checkSubject(subject: Subject, user: string): void {
  if (isSubject(subject as unknown)) return;
  if (!isKindClass(subject)) return void tableOf(subject, user);
  throw new DefinitionError(
    'CLASS_NOT_A_VARIANT',
    `${user} was given ${nameOf(subject)}, which extends a kind but is neither a kind nor a variant. Name the kind or one variant, or declare it with @Kind() and @Variant().`,
  );
}
