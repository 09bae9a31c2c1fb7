import { type EncodeConfig, fieldAt } from '../../../json/index.js';
import { planOutput } from '../../../model/index.js';
import { classOf, type Data, defineField, perClass, perObject, shared } from '../../../support/index.js';

// A class that is nested in a variant may also be an entity or a DTO that other routes return. Their interceptors and
// transforms need an instance, so it is not encoded at once. It becomes a response copy: it has every field and method,
// its hidden fields are not enumerable, and its `toJSON` encodes it.

interface CopyOrigin {
  readonly original: Data;
  /** The copy's fields, before any interceptor has changed them. */
  readonly given: Data;
}

const copyOrigins = shared('response copies', () => new WeakMap<object, CopyOrigin>());

/** Whether a value has been through {@link makeResponseCopy}. */
export function isResponseCopy(value: unknown): value is Data {
  return copyOrigins.has(value as object);
}

/** Turns a filled copy into a response copy. `encode` is given a real instance, with any later changes to the copy. */
export function makeResponseCopy(
  copy: object,
  original: Data,
  config: EncodeConfig,
  encode: (real: object) => unknown,
): void {
  copyOrigins.set(copy, { original, given: { ...copy } });
  const plan = plansFor(config)(classOf(original));
  for (const key of Object.keys(copy)) if (!fieldAt(plan, key)) Object.defineProperty(copy, key, { enumerable: false });
  copyNonEnumerable(original, copy);
  const toJSON = (): unknown => encode(instanceFromCopy(copy as Data, new Map()));
  Object.defineProperty(copy, 'toJSON', { value: toJSON, enumerable: false });
}

const plansFor = perObject(({ groups, settings }: EncodeConfig) =>
  perClass((target) => planOutput(target, groups, undefined, settings)),
);

/** An instance with the original's fields, and with what interceptors have changed in the copy. */
function instanceFromCopy(copy: Data, instances: Map<object, object>): object {
  const known = instances.get(copy);
  if (known) return known;
  const { original, given } = copyOrigins.get(copy) as CopyOrigin;
  const real: object = Object.create(Object.getPrototypeOf(original));
  instances.set(copy, real);
  for (const key of new Set([...Object.keys(original), ...Object.keys(copy)])) {
    const isDeleted = Object.hasOwn(given, key) && !Object.hasOwn(copy, key);
    if (isDeleted) continue;
    const member = copy[key];
    if (isResponseCopy(member)) defineField(real, key, instanceFromCopy(member, instances));
    else if (Array.isArray(member) && member.every(isResponseCopy))
      defineField(
        real,
        key,
        member.map((it) => instanceFromCopy(it, instances)),
      );
    // The copy's own value may be encoded already.
    else defineField(real, key, member === given[key] ? original[key] : member);
  }
  copyNonEnumerable(original, real);
  return real;
}

/** An ORM keeps what its methods need under symbols and keys that are not enumerable. */
function copyNonEnumerable(original: object, copy: object): void {
  const listed = new Set<PropertyKey>([...Object.keys(original), 'toJSON']);
  for (const key of Reflect.ownKeys(original)) {
    if (listed.has(key) || Object.hasOwn(copy, key)) continue;
    Object.defineProperty(copy, key, Object.getOwnPropertyDescriptor(original, key) as PropertyDescriptor);
  }
}
