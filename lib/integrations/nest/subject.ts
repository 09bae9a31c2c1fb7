import { dtoOfCodec } from '../../json/index.js';
import { holdsVariants } from '../../model/index.js';
import { type Handle, kindOf, kindRecords, nearestVariant, tableOf } from '../../registry/index.js';
import { type AnyClass, DefinitionError, isObject, lineage, nameOf } from '../../support/index.js';

/** The type of a parameter or a response: a kind, by its handle or its class, or one variant. */
export type Subject = Handle | AnyClass;

/** Whether something is a kind or a class below one. */
export function isKindClass(candidate: unknown): candidate is AnyClass {
  return lineage(candidate as AnyClass).some((target) => kindRecords.has(target));
}

/** Whether a parameter's type is one that `KindPipe` decodes: a kind, a class below one, or a DTO that holds one. */
export function isDecoded(type: unknown): boolean {
  return typeof type === 'function' && (isKindClass(type) || holdsVariants(type));
}

/** Whether something is what `seal` returned. */
export function isHandle(candidate: unknown): candidate is Handle {
  return isObject(candidate) && kindRecords.has(kindOf(candidate as Handle));
}

/** The kind or the DTO behind a route's `schema`, if it is a handle or what `codec` returned. */
export function subjectOfSchema(schema: unknown): Subject | undefined {
  return isHandle(schema) ? schema : dtoOfCodec(schema);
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
