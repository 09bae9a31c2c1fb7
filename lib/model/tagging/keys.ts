import { TransformationType } from 'class-transformer';
import { type KindTable, type TaggedBy, tagsOf, type VariantEntry } from '../../registry/index.js';
import { DefinitionError, isPlainObject, perObject, quote, quoteAll } from '../../support/index.js';
import { modelOf } from '../class-model.js';
import { demandsOf, type Rule } from '../decorators/rules.js';
import { classesThatMayExpose } from '../decorators/transformer-stores.js';
import { validationsOf } from '../decorators/validator-metadata.js';
import { namingOf, wireName } from '../naming.js';
import { findTagKey, overlap, type TagKey, type TagType, tagTypeOf, type TagValue } from './paths.js';

const tagPaths = new WeakMap<KindTable, (readonly string[])[]>();
const tagFieldNames = new WeakMap<KindTable, readonly string[]>();

/**
 * The keys that mark a variant in JSON, all of which must match. They stand among the fields, or beside the content in
 * the adjacent layout. The external layout has none, since there the tag is a key itself.
 */
export function wireTagOf(entry: VariantEntry): readonly TagKey[] {
  return entry.options.taggedBy && entry.options.aliases ? aliasedTagOf(entry) : declaredTagOf(entry);
}

/** The same, but for a variant with `taggedBy` just what that option says. */
export function declaredTagOf(entry: VariantEntry): readonly TagKey[] {
  const { table, options } = entry;
  if (table.layout === 'external') return [];
  if (options.taggedBy) return flatten(options.taggedBy);
  if (table.layout !== 'untagged') return [{ path: [tagFieldNameOf(table)], values: tagsOf(entry) }];
  // With validators, the tag field appears in the JSON. It has a default, so input may omit it.
  const isInJson = tagFieldRulesOf(entry).length > 0 && !options.bare;
  return isInJson ? [{ path: [tagFieldNameOf(table)], values: [...tagsOf(entry), undefined] }] : [];
}

/** The keys of `taggedBy`, of which one takes the variant's aliases too. */
const aliasedTagOf = perObject((entry: VariantEntry): readonly TagKey[] => {
  const { table, options } = entry;
  const keys = declaredTagOf(entry);
  const aliased = aliasedKeyAmong(keys, table);
  if (!aliased) return keys;
  const withValues = (values: TagKey['values']): TagKey[] =>
    keys.map((key) => (key === aliased ? { ...key, values } : key));
  const others = taggedEntriesOf(table).flatMap((other) => (other === entry ? [] : [declaredTagOf(other)]));
  // An alias may be there for stored rows alone, so it gives way to what marks another variant in JSON.
  const free = (options.aliases ?? []).filter((alias) => !others.some((tag) => overlap(tag, withValues([alias]))));
  return withValues([...new Set([...aliased.values, ...free])]);
});

/** The discriminator's key, or else an only key that holds text or is absent. */
function aliasedKeyAmong(keys: readonly TagKey[], table: KindTable): TagKey | undefined {
  const named = findTagKey(keys, [tagFieldNameOf(table)]) ?? findTagKey(keys, [table.discriminator]);
  if (named || keys.length > 1) return named;
  return keys.find(({ values: [value] }) => value === undefined || typeof value === 'string');
}

/** Whether any variant of a kind has `taggedBy`. */
export function usesTaggedBy({ entries }: KindTable): boolean {
  return entries.some(({ options }) => options.taggedBy !== undefined);
}

/** The one key that holds every variant's own tag in JSON, where the kind has such a key. */
export function plainTagKeyOf(table: KindTable): string | undefined {
  const hasKey = table.layout !== 'external' && table.layout !== 'untagged' && !usesTaggedBy(table);
  return hasKey ? tagFieldNameOf(table) : undefined;
}

/** The key of the tag field in JSON. `@Expose({ name })` on one variant's field names it for the whole kind. */
export function tagFieldNameOf(table: KindTable): string {
  return exposedTagNamesOf(table)[0] ?? wireName(table.discriminator, namingOf(table));
}

/** The tag field's own key, where `@Expose` gives it another. Input may use either. */
export function renamedTagKeyOf(table: KindTable): string | undefined {
  const { discriminator } = table;
  const isRenamed =
    plainTagKeyOf(table) !== undefined && exposedTagNamesOf(table).some((name) => name !== discriminator);
  return isRenamed ? discriminator : undefined;
}

/** Refuses a kind whose tag field has no one key in JSON. Only JSON is refused, so that its stored values still open. */
export function checkTagFieldName(table: KindTable): void {
  const { name, discriminator, layout } = table;
  if (layout === 'external' || layout === 'untagged') return;
  const names = exposedTagNamesOf(table);
  const refuse = (problem: string): never => {
    throw new DefinitionError('TAG_KEY_CONFLICT', `The tag field \`${discriminator}\` of ${name} ${problem}`);
  };
  if (names.length > 1) refuse(`is named ${quoteAll(names)} by different variants. Give it one name in @Expose.`);
  if (typeof layout === 'object' && layout.content === plainTagKeyOf(table)) {
    refuse(`is named ${quote(layout.content)} in JSON, as is the content. Rename one of them.`);
  }
}

/** The validators on a variant's tag field. `seal` asks, so this leaves the class's model unread until its first use. */
export function tagFieldRulesOf(entry: VariantEntry): readonly Rule[] {
  const { variant, table } = entry;
  // A fallback keeps whatever input has under that key.
  if (entry === table.fallback) return [];
  return demandsOf(validationsOf(variant).get(table.discriminator) ?? []).rules;
}

/** The variants that an input's tag keys select. The `fallback` is not among them: it takes what they leave. */
export function taggedEntriesOf({ entries, layout, fallback }: KindTable): VariantEntry[] {
  return entries.filter((entry) => entry !== fallback && (layout !== 'untagged' || entry.options.taggedBy));
}

/** The keys that every tagged variant has. A `fallback` takes only an input that has them too, with a like type. */
export function demandedTagsOf(table: KindTable): (TagKey & { readonly types: TagType[] })[] {
  const tags = taggedEntriesOf(table).map(declaredTagOf);
  return (tags[0] ?? []).flatMap(({ path }) => {
    const values = [...new Set(tags.flatMap((keys) => findTagKey(keys, path)?.values ?? [undefined]))];
    return values.includes(undefined) ? [] : [{ path, values, types: [...new Set(values.map(tagTypeOf))] }];
  });
}

/** Every place at which some variant of a kind has a key of its tag. */
export function tagPathsOf(table: KindTable): (readonly string[])[] {
  let paths = tagPaths.get(table);
  if (!paths) {
    const keys = taggedEntriesOf(table).flatMap(wireTagOf);
    tagPaths.set(table, (paths = [...new Map(keys.map(({ path }) => [JSON.stringify(path), path])).values()]));
  }
  return paths;
}

function flatten(marks: TaggedBy, above: readonly string[] = [], around: readonly TaggedBy[] = []): TagKey[] {
  // `seal` reports an option that contains itself, and must get as far as that.
  if (around.includes(marks)) return [];
  return Object.entries(marks).flatMap(([key, mark]): TagKey[] => {
    const path = [...above, key];
    return isPlainObject(mark)
      ? flatten(mark as TaggedBy, path, [...around, marks])
      : [{ path, values: [mark as TagValue] }];
  });
}

function exposedTagNamesOf(table: KindTable): readonly string[] {
  let names = tagFieldNames.get(table);
  if (!names) {
    const { discriminator, entries } = table;
    const variants = entries.map(({ variant }) => variant);
    const fields = classesThatMayExpose(variants, discriminator).map((one) => modelOf(one).fields.get(discriminator));
    names = [
      ...new Set(fields.flatMap((field) => field?.exposure(TransformationType.CLASS_TO_PLAIN).expose?.name || [])),
    ];
    tagFieldNames.set(table, names);
  }
  return names;
}
