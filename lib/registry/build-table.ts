import { type AnyClass, nameOf } from '../support/index.js';
import { kindRecords, kindsAround, variantRecords } from './records.js';
import type { KindTable, VariantEntry } from './table.js';

/** Builds the table of a kind from those listed classes that are its variants, so that more checks can run on it. */
export function buildTable(
  kind: AnyClass,
  listed: Readonly<Record<string, unknown>>,
  discriminator: string,
): KindTable {
  const options = kindRecords.get(kind)?.options ?? {};
  const entries: VariantEntry[] = [];
  const tags: string[] = [];
  const byTag = new Map<string, VariantEntry>();
  const byPrototype = new Map<object, VariantEntry>();
  const table = {
    kind,
    name: options.name ?? nameOf(kind),
    description: options.description,
    layout: options.layout ?? 'internal',
    naming: options.naming,
    unknownKeys: options.unknownKeys ?? 'strip',
    consumeOnSend: options.consumeOnSend ?? false,
    upgrades: Object.freeze(Array.isArray(options.upgrades) ? [...options.upgrades] : []),
    discriminator,
    entries,
    tags,
    byTag,
    byPrototype,
    fallback: undefined as VariantEntry | undefined,
  };
  for (const [tag, listedClass] of Object.entries(listed)) {
    const record = variantRecords.get(listedClass as AnyClass);
    if (!record || kindRecords.has(record.variant) || !kindsAround(record.kind).includes(kind)) continue;
    const { variant } = record;
    if (byPrototype.has(variant.prototype)) continue;
    const entry: VariantEntry = Object.freeze({
      table,
      index: entries.length,
      tag,
      name: nameOf(variant),
      variant,
      kind: record.kind,
      options: record.options,
    });
    entries.push(entry);
    tags.push(tag);
    byTag.set(tag, entry);
    byPrototype.set(variant.prototype, entry);
  }
  table.fallback = fallbackCandidates(table)[0];
  Object.freeze(tags);
  return Object.freeze(table);
}

/** The variants marked `fallback`. A kind's own takes precedence over those of the kinds inside it. */
export function fallbackCandidates(table: KindTable): VariantEntry[] {
  const marked = table.entries.filter((entry) => entry.options.fallback);
  const own = marked.filter((entry) => entry.kind === table.kind);
  return own.length > 0 ? own : marked;
}
