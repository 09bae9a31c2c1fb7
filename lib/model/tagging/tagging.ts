import type { VariantEntry } from '../../registry/index.js';
import { type Data, DefinitionError, describe, nameOf, perObject, quote, quoteAll } from '../../support/index.js';
import { modelOf } from '../class-model.js';
import { declaredKeysOf } from '../declared-keys.js';
import { renamedTagKeyOf, usesTaggedBy, wireTagOf } from './keys.js';
import type { TagKey, TagValue } from './paths.js';

/** A variant's tag, and what the readers and writers of its fields must know about it. */
export interface Tagging {
  /** The tag field, in code and in the stored form. */
  readonly key: string;
  readonly tag: unknown;
  /** The keys among the fields in JSON that the tag accounts for. */
  readonly reads: readonly string[];
  /** What is written before the fields. No field goes out under one of these keys, not even beside `undefined`. */
  readonly writes: ReadonlyMap<string, TagValue | undefined>;
  /** Whether a field may be read from one of those keys too. */
  readonly sharesKeys: boolean;
}

/** The tagging of a variant in one kind. */
export const taggingOf = perObject(workOutTagging);

/** The tagging of a class whose tag stands among its fields under the field's own key, as with `@Type`'s subtypes. */
export function inlineTagging(key: string, tag: unknown): Tagging {
  return { key, tag, reads: [key], writes: new Map([[key, tag as TagValue]]), sharesKeys: false };
}

/** Whether a variant's JSON is just what its tagging writes, followed by its fields. */
export function standsAsFields(entry: VariantEntry): boolean {
  const { table, options } = entry;
  // If `taggedBy` does not use the discriminator, the input may have had another key of that name, which is written back.
  const takesOwnKey = !options.taggedBy || Object.hasOwn(options.taggedBy, table.discriminator);
  return table.layout === 'internal' && entry !== table.fallback && takesOwnKey && wireTagOf(entry).every(isFlat);
}

/** Whether a variant's tag, if it has one in JSON, and its fields share one object. */
export function hasTagAmongFields({ table: { layout } }: VariantEntry): boolean {
  return layout === 'internal' || layout === 'untagged';
}

/** Whether a key of a tag stands in the variant's own object, not in one nested in it. */
export function isFlat({ path }: TagKey): boolean {
  return path.length === 1;
}

/** The field that stands for a bare variant in JSON. One without it is `null` there. Refuses fields that would be lost. */
export function bareFieldOf({ variant, name, table }: VariantEntry): 'value' | undefined {
  const others = [...modelOf(variant).fields.values()].filter(
    ({ key, validations, held, member }) =>
      key !== 'value' && key !== table.discriminator && !member && (held || validations.length > 0),
  );
  if (others.length === 0) return declaredKeysOf(variant).has('value') ? 'value' : undefined;
  throw new DefinitionError(
    'BARE_HAS_FIELDS',
    `${name} is bare, so JSON holds only its \`value\` and has no place for ${quoteAll(others.map(({ key }) => key))}. ` +
      'Move them into the payload, or remove `bare`.',
  );
}

function workOutTagging(entry: VariantEntry): Tagging {
  const { table, tag, options } = entry;
  const key = table.discriminator;
  // Under `taggedBy` no one string holds an unknown tag, so its keys are kept as a fallback's other keys are.
  const keepsTagKeys = entry === table.fallback && usesTaggedBy(table);
  const keys = hasTagAmongFields(entry) && !keepsTagKeys ? wireTagOf(entry).filter(isFlat) : [];
  const writes = new Map(keys.map(({ path, values }) => [path[0] as string, values[0]]));
  const reads = [...writes.keys()];
  if (table.layout === 'internal' && renamedTagKeyOf(table) !== undefined) reads.push(key);
  return { key, tag, reads, writes, sharesKeys: options.taggedBy !== undefined };
}

/** Refuses an instance whose tag field differs from its key in `seal`, which the compiler cannot always see. */
export function checkTagField(instance: object, { key, tag }: Tagging): void {
  const actual = (instance as Data)[key];
  if (actual === undefined || actual === tag) return;
  throw new DefinitionError(
    'KIND_TAG_MISMATCH',
    `${nameOf(instance.constructor)} is listed as ${quote(String(tag))}, but its field \`${key}\` holds ` +
      `${typeof actual === 'string' ? quote(actual) : describe(actual)}. Make the two equal, or choose another \`discriminator\`.`,
  );
}

/** Fills a tag field that is declared but never set. Tells whether it had to. */
export function fillTagField(instance: object, tagging: Tagging, isDecorated = false): boolean {
  checkTagField(instance, tagging);
  const isUnset =
    (isDecorated || Object.hasOwn(instance, tagging.key)) && (instance as Data)[tagging.key] === undefined;
  return isUnset && Reflect.set(instance, tagging.key, tagging.tag);
}
