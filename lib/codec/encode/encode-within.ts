import { types } from 'node:util';
import { findEntry } from '../../registry/lookup.js';
import { classOf, defineField } from '../../registry/objects.js';
import { perClass } from '../../registry/per-class.js';
import type { KindTable } from '../../registry/table.js';
import { nameOf } from '../../registry/wording.js';
import { checkOptions, type EncodeOptions } from '../options.js';
import { shapeOfNestedField } from '../plan/declaration.js';
import { ANY } from '../plan/shape.js';
import { transformedKeysOf } from '../plan/transformer-metadata.js';
import { type Data, findProperty } from '../values.js';
import { encodeAny } from './encode.js';
import { Holders, isVariant, oneOfAt } from './holders.js';

/**
 * Encodes the variants at any depth inside collections, plain objects and DTOs, and leaves the rest for a serializer.
 * What holds no variant is returned as it is. What does is copied, with its prototype.
 *
 * @param expected - The kinds to write a variant as, where it belongs to several and no field says which.
 */
export function encodeVariantsIn(root: unknown, options?: EncodeOptions, expected: readonly KindTable[] = []): unknown {
  const { groups } = checkOptions(options);
  const { found, json } = new Holders(root);
  const copies = new Map<unknown, object>([...found].map((holder) => [holder, emptyLike(holder)]));

  function replace(value: unknown): unknown {
    if (!isVariant(value)) return copies.get(value) ?? value;
    const table = expected.find((candidate) => findEntry(candidate, value));
    return encodeAny(value, table ? { is: 'kind', table } : ANY, groups);
  }

  function fill(copy: object, original: Data): void {
    const target = classOf(original);
    for (const [key, held] of Object.entries(original)) {
      const field = oneOfAt(original, key);
      const shape = field && shapeOfNestedField(field, `${nameOf(target)}.${key}`);
      defineField(copy, key, shape ? encodeAny(held, shape, groups) : replace(held));
    }
    // These expect real variants, and may read `#private` fields, so the original answers for them.
    for (const [key, isMethod] of computedKeysOf(target)) {
      const read = (): unknown => (isMethod ? (original[key] as () => unknown)() : original[key]);
      const answer = (): unknown => encodeVariantsIn(read(), options, expected);
      if (!Object.hasOwn(copy, key)) Object.defineProperty(copy, key, isMethod ? { value: answer } : { get: answer });
    }
    if (json.has(original)) Object.defineProperty(copy, 'toJSON', { value: () => replace(json.get(original)) });
  }

  for (const [original, copy] of copies) {
    if (Array.isArray(original)) for (const member of original) (copy as unknown[]).push(replace(member));
    else if (types.isSet(original)) for (const member of original) (copy as Set<unknown>).add(replace(member));
    else if (types.isMap(original))
      for (const [key, member] of original) (copy as Map<unknown, unknown>).set(key, replace(member));
    else fill(copy, original as Data);
  }
  return replace(root);
}

function emptyLike(holder: object): object {
  if (Array.isArray(holder)) return [];
  if (types.isSet(holder)) return new Set();
  return types.isMap(holder) ? new Map() : (Object.create(Object.getPrototypeOf(holder)) as object);
}

/** The getters and methods that have class-transformer's decorators, and which of them are methods. */
const computedKeysOf = perClass((target) => {
  const members = transformedKeysOf(target).flatMap((key) => {
    const property = findProperty(target.prototype, key);
    return property ? [[key, typeof property.value === 'function'] as const] : [];
  });
  return new Map(members);
});
