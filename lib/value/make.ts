import {
  creationOf,
  factoryOf,
  FieldReads,
  fillTagField,
  frozenWithout,
  hideCarriedKeys,
  hideSpreadStrays,
  isCreated,
  isErrorVariant,
  modelOf,
  needsArguments,
  noteBuilt,
  reserveErrorParts,
  taggingOf,
  usesHolds,
  writeFields,
} from '../model/index.js';
import { ENTRY, kindRecords, type VariantEntry } from '../registry/index.js';
import {
  type AnyClass,
  type Class,
  type Data,
  describe,
  type Fields,
  findProperty,
  isData,
  MatchError,
  nameOf,
  perClass,
  quote,
  writeOwnKey,
} from '../support/index.js';
import { deepEquals } from './equals.js';

type IsOneLiteral<T, Whole = T> = T extends string | number | boolean
  ? [Whole] extends [T]
    ? Record<never, never> extends Record<`${T}`, unknown>
      ? false
      : T extends object
        ? false
        : true
    : false
  : false;

type IsReadonly<V, P extends keyof V> =
  (<T>() => T extends Pick<V, P> ? 1 : 2) extends <T>() => T extends Readonly<Pick<V, P>> ? 1 : 2 ? true : false;

/** The keys of fields that can hold only one value, and are `readonly` or have the tag's usual name. */
type Constants<V> = {
  [P in keyof V]-?: [IsOneLiteral<V[P]>, P extends 'type' ? true : IsReadonly<V, P>] extends [true, true] ? P : never;
}[keyof V];

/** What every error has without being given it. Any class may have a `name` and a `message`, so `stack` tells. */
type ErrorKeys<V> = keyof Error extends keyof V ? keyof Error | 'cause' : never;

/** One object type, so that a message lists the fields. The empty one would let any key pass. */
type Merged<T> = [keyof T] extends [never] ? Record<string, never> : { [P in keyof T]: T[P] };

type Given<F, Unasked extends PropertyKey> = Merged<Omit<F, Unasked> & Partial<Pick<F, Unasked & keyof F>>>;

type Arguments<G> = Record<never, never> extends G ? [fields?: G] : [fields: G];

// A sealed variant has all its decorators, which a class in its static initializer has not.
const variantUsesHolds = perClass(usesHolds);

/**
 * Builds an instance from its fields, so that a class needs no constructor. It validates nothing. A field that is left
 * out, or given as `undefined`, keeps its default. The tag and other `readonly` constants need not be given.
 *
 * @typeParam Unasked - Getters, and fields with a default, which the compiler takes for required fields.
 * @example `make(Paid, { cents: 500 })`, or for a class with a getter, `make<Line, 'total'>(Line, { price, count })`
 */
export function make<V extends object, Unasked extends keyof V = never>(
  target: Class<V>,
  ...fields: NoInfer<Arguments<Given<Fields<V>, Unasked | Constants<V> | ErrorKeys<V>>>>
): V;
export function make(target: AnyClass, given: unknown = {}): object {
  if (typeof target !== 'function' || !target.prototype) throw refusal(describe(target), 'it needs a class.');
  if (kindRecords.has(target)) throw refusal(nameOf(target), 'it is a kind. Name one of its variants.');
  if (!isData(given)) throw refusal(nameOf(target), `it needs an object of fields, not ${describe(given)}.`);
  const entry = (target.prototype as { [ENTRY]?: VariantEntry })[ENTRY];
  const tagging = entry && taggingOf(entry);
  const fields: Data = {};
  const keys = Object.keys(given);
  for (const key of keys) {
    if (given[key] === undefined) continue;
    if (key === tagging?.key && given[key] !== tagging.tag) {
      throw refusal(nameOf(target), `${quote(key)} holds another tag. Leave it out.`);
    }
    if (key in target.prototype && !isSettable(target, key)) {
      throw refusal(nameOf(target), `${quote(key)} is a method or a getter. Name only fields.`);
    }
    writeOwnKey(fields, key, given[key]);
  }
  // A `create` that builds its result with `make` must not be called again for it.
  const isForCreate = creationOf(target).isRunning && !needsArguments(target);
  const instance = isForCreate ? setUnread(target, new (target as Class)() as Data, fields) : buildFrom(target, fields);
  if (tagging) fillTagField(instance, tagging, modelOf(target).fields.has(tagging.key));
  hideCarriedKeys(given, instance, target, keys);
  if (entry?.table.unknownKeys !== 'keep') hideSpreadStrays(given, instance);
  if (entry ? variantUsesHolds(target) : usesHolds(target)) noteBuilt(instance);
  // An error's stack is to begin at the caller, as it does after `new`.
  if (isErrorVariant(instance) && !('stack' in fields) && Object.isExtensible(instance))
    Error.captureStackTrace(instance, make);
  return instance;
}

/** Builds an instance, and sets each of these fields that its `create` has not dealt with. */
export function buildFrom(target: AnyClass, fields: Data): object {
  const reads = isCreated(target) ? new FieldReads() : undefined;
  const instance = reads ? reads.offer(factoryOf(target), fields) : (factoryOf(target)(fields) as Data);
  return setUnread(target, instance, fields, reads);
}

function setUnread(target: AnyClass, instance: Data, fields: Data, reads?: FieldReads): object {
  reserveErrorParts(instance, fields);
  for (const key of Object.keys(fields)) {
    if (reads?.keys.includes(key) || (key !== '__proto__' && assign(instance, key, fields[key]))) continue;
    // This throws for a constructor that freezes.
    writeFields(instance, { [key]: fields[key] });
    if (!deepEquals(instance[key], fields[key])) throw frozenWithout(target, key);
  }
  return instance;
}

/** `Reflect.set`, in a fraction of its time. */
function assign(instance: Data, key: string, value: unknown): boolean {
  try {
    instance[key] = value;
    return true;
  } catch (error) {
    if (findProperty(instance, key)?.set) throw error;
    return false;
  }
}

function isSettable({ prototype }: AnyClass, key: string): boolean {
  const { set, value, writable } = findProperty(prototype, key) ?? {};
  return key !== '__proto__' && (set !== undefined || (writable === true && typeof value !== 'function'));
}

function refusal(subject: string, problem: string): MatchError {
  return new MatchError('FIELDS_INVALID', `make cannot build ${subject}: ${problem}`);
}
