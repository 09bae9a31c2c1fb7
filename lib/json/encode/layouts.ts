import { TransformationType } from 'class-transformer';
import {
  ANY,
  bareFieldOf,
  checkTagFieldName,
  handOverInput,
  keptInputs,
  modelOf,
  nameOnWire,
  namingOf,
  type OutputPlan,
  plainTagKeyOf,
  rawTags,
  standsAsFields,
  type TagKey,
  wireName,
  wireTagOf,
  withTag,
} from '../../model/index.js';
import type { VariantEntry } from '../../registry/index.js';
import { classOf, type Data } from '../../support/index.js';
import { writeValue } from './write-value.js';
import type { Style, Writer } from './writing.js';

/** Puts the fields of a variant into its kind's layout. A `fallback` value goes out as it came in. */
export function inLayout(entry: VariantEntry, writeFields: Writer, style: Style): Writer {
  const { table, options } = entry;
  const { layout } = table;
  checkTagFieldName(table);
  if (standsAsFields(entry)) return writeFields;
  const isFallback = entry === table.fallback;
  const ownTag = wireTagOf(entry);
  const plainKey = plainTagKeyOf(table);
  const contentOf = options.bare ? payloadPicker(entry) : (fields: Data): unknown => fields;

  /** Under `taggedBy`, the keys of an unknown tag were kept with the other keys. */
  function tagOf(rawTag: string | undefined, isFromStorage: boolean): readonly TagKey[] {
    if (rawTag === undefined || (plainKey === undefined && isFromStorage)) return ownTag;
    return plainKey === undefined ? [] : [{ path: [plainKey], values: [rawTag] }];
  }

  return (value, ancestors, depth) => {
    const copy = (data: unknown): Data => writeValue(data, ANY, style, ancestors, depth + 1) as Data;
    const kept = keptInputs.get(value);
    const storedTag = kept?.storedTag;
    const { shadowed, beside, whole } = (style.settings.hideUndeclaredKeys && !isFallback ? undefined : kept) ?? {};
    if (whole !== undefined && isFallback) return copy(whole);
    const fields = writeFields(storedTag === undefined ? value : decoratedPartOf(value), ancestors, depth) as Data;
    const content = contentOf(shadowed ? { ...copy(shadowed), ...fields } : fields);
    const rawTag = isFallback ? rawTags.get(value) : undefined;
    if (layout === 'external') return { [rawTag ?? entry.tag]: content };
    const tag = tagOf(rawTag, storedTag !== undefined);
    if (typeof layout === 'object') return withTag({ [layout.content]: content, ...(beside && copy(beside)) }, tag);
    return tag.length === 0 ? content : withTag(content as Data, tag);
  };
}

/** Writes the fields of a `fallback`. The keys that came with an unknown tag are its own, whatever else hides them. */
export function fallbackWriter(plan: OutputPlan, writerOf: (plan: OutputPlan) => Writer): Writer {
  const [asInput, asBuilt] = [writerOf({ ...plan, withholds: () => undefined }), writerOf(plan)];
  return (value, ancestors, depth) => (rawTags.has(value) ? asInput : asBuilt)(value, ancestors, depth);
}

/** Takes a bare variant's payload from its written fields. Where that may not go out, `null` stands in its place. */
function payloadPicker(entry: VariantEntry): (fields: Data) => unknown {
  const key = bareFieldOf(entry);
  if (key === undefined) return () => null;
  const exposure = modelOf(entry.variant).fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN);
  const name = exposure ? nameOnWire(key, exposure, namingOf(entry)) : wireName(key, namingOf(entry));
  return (fields) => fields[name] ?? null;
}

/** Of a row whose variant is unknown, any other field may be one that its class excludes. */
function decoratedPartOf(value: Data): Data {
  const target = classOf(value);
  const decorated = Object.entries(value).filter(([key]) => modelOf(target).fields.has(key));
  const part = Object.setPrototypeOf(Object.fromEntries(decorated), target.prototype) as Data;
  handOverInput(value, part);
  return part;
}
