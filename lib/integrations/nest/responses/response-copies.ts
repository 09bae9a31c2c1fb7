import { type EncodeConfig, fieldAt } from '../../../json/index.js';
import { planOutput } from '../../../model/index.js';
import { classOf, type Data, defineField, shared } from '../../../support/index.js';

// A class that a variant declares may also be an entity or a DTO of routes that know nothing of kinds. Their interceptors
// and transforms need an instance, so such a route's result becomes a stand-in: a copy that has every field and method,
// but does not list its hidden fields, and is encoded when it turns into JSON.

interface Origin {
  readonly original: Data;
  /** The stand-in's fields, before any interceptor has changed them. */
  readonly given: Data;
}

const origins = shared('stand-ins', () => new WeakMap<object, Origin>());

/** Whether a value has been through {@link makeStandIn}. */
export function isStandIn(value: unknown): value is Data {
  return origins.has(value as object);
}

/** Makes a stand-in of a filled copy. `encode` is given a real instance, with the changes made to the copy since. */
export function makeStandIn(
  copy: object,
  original: Data,
  config: EncodeConfig,
  encode: (real: object) => unknown,
): void {
  origins.set(copy, { original, given: { ...copy } });
  const plan = planIn(config, original);
  for (const key of Object.keys(copy)) if (!fieldAt(plan, key)) Object.defineProperty(copy, key, { enumerable: false });
  copyUnlisted(original, copy);
  const toJSON = (): unknown => encode(realOf(copy as Data, new Map()));
  Object.defineProperty(copy, 'toJSON', { value: toJSON, enumerable: false });
}

const plans = new WeakMap<EncodeConfig, Map<object, ReturnType<typeof planOutput>>>();

function planIn(config: EncodeConfig, value: object): ReturnType<typeof planOutput> {
  const target = classOf(value);
  const byClass = plans.get(config) ?? new Map();
  if (!byClass.has(target))
    plans.set(config, byClass.set(target, planOutput(target, config.groups, undefined, config.settings)));
  return byClass.get(target);
}

function realOf(standIn: Data, made: Map<object, object>): object {
  const known = made.get(standIn);
  if (known) return known;
  const { original, given } = origins.get(standIn) as Origin;
  const real: object = Object.create(Object.getPrototypeOf(original));
  made.set(standIn, real);
  for (const key of new Set([...Object.keys(original), ...Object.keys(standIn)])) {
    const isDeleted = Object.hasOwn(given, key) && !Object.hasOwn(standIn, key);
    if (isDeleted) continue;
    const held = standIn[key];
    if (isStandIn(held)) defineField(real, key, realOf(held, made));
    else if (Array.isArray(held) && held.every(isStandIn))
      defineField(
        real,
        key,
        held.map((it) => realOf(it, made)),
      );
    // The copy's own value may be encoded already.
    else defineField(real, key, held === given[key] ? original[key] : held);
  }
  copyUnlisted(original, real);
  return real;
}

/** An ORM keeps what its methods need under symbols and keys that are not enumerable. */
function copyUnlisted(original: object, copy: object): void {
  const listed = new Set<PropertyKey>([...Object.keys(original), 'toJSON']);
  for (const key of Reflect.ownKeys(original)) {
    if (listed.has(key) || Object.hasOwn(copy, key)) continue;
    Object.defineProperty(copy, key, Object.getOwnPropertyDescriptor(original, key) as PropertyDescriptor);
  }
}
