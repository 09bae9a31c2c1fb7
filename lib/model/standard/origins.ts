import { rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import { type Data, shared } from '../../support/index.js';

// A schema must not convert its own output again, and a value does not show whether it is one. So a WeakMap records, by
// object and field, where each value came from.

/** Whether a field holds its schema's output, what typed code put in its place, or input that the schema refused. */
export type Origin = 'schema' | 'code' | 'refused';

interface OriginRecord {
  /** Whether the fields that have no note were set by code. */
  isBuilt: boolean;
  fields?: Map<string, { readonly value: unknown; readonly origin: Origin }>;
}

const notes = shared('origins', () => new WeakMap<object, OriginRecord>());

/** OriginRecord where the value for a field is from. The note holds while the field has that value. */
export function noteOrigin(holder: object, key: string, value: unknown, origin: Origin): void {
  const own = notes.get(holder) ?? { isBuilt: false };
  (own.fields ??= new Map()).set(key, { value, origin });
  notes.set(holder, own);
}

/** OriginRecord that an object was built from values of its fields' own types, as by `make` or from a stored form. */
export function noteBuilt(holder: object): void {
  notes.set(holder, { ...notes.get(holder), isBuilt: true });
}

/** Where the value in a field is from. Where that is not known, it may be a client's input. */
export function originOf(holder: object, key: string): Origin | undefined {
  const own = notes.get(holder);
  const note = own?.fields?.get(key);
  if (note && Object.is(note.value, fieldValueOf(holder, key))) return note.origin;
  return own?.isBuilt ? 'code' : undefined;
}

/** Gives a copy the notes of its original. What differs in the copy is the work of code. */
export function handOverOrigins(original: object, copy: object): void {
  const own = notes.get(original);
  if (!own) return;
  const fields = own.fields && new Map(own.fields);
  notes.set(copy, { fields, isBuilt: ![...(fields?.values() ?? [])].some(({ origin }) => origin === 'refused') });
}

/** What a field holds. One whose getter throws, as it may before its setter has run, holds nothing. */
export function fieldValueOf(holder: object, key: string): unknown {
  try {
    return (holder as Data)[key];
  } catch (error) {
    return rethrowUnlessFromInput(error);
  }
}
