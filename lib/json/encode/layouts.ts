import { TransformationType } from 'class-transformer';
import {
  ANY,
  bareFieldOf,
  checkTagFieldName,
  handOverInput,
  hasTagAmongFields,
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
import type { EncodeConfig, Printer, Writer } from './encode-config.js';
import { generatePrinter } from './generate-printer.js';
import { interpretPlan } from './write-field.js';
import { writeValue } from './write-value.js';

/** Puts the fields of a variant into its kind's layout. A `fallback` value goes out as it came in. */
export function inLayout(entry: VariantEntry, writeFields: Writer, config: EncodeConfig): Writer {
  const { table, options } = entry;
  const { layout } = table;
  checkTagFieldName(table);
  if (standsAsFields(entry)) return writeFields;
  const isFallback = entry === table.fallback;
  const ownTag = wireTagOf(entry);
  const plainKey = plainTagKeyOf(table);
  const contentOf = options.bare ? payloadPicker(entry) : (fields: Data): unknown => fields;

  /** The tag to write. Under `taggedBy`, an unknown tag needs none: its keys are among the value's fields. */
  function tagOf(rawTag: string | undefined, isFromStorage: boolean): readonly TagKey[] {
    if (rawTag === undefined || (plainKey === undefined && isFromStorage)) return ownTag;
    return plainKey === undefined ? [] : [{ path: [plainKey], values: [rawTag] }];
  }

  return (value, ancestors, depth) => {
    const copy = (data: unknown): Data => writeValue(data, ANY, config, ancestors, depth + 1) as Data;
    const kept = keptInputs.get(value);
    const storedTag = kept?.storedTag;
    const { shadowed, beside, whole } = (config.settings.hideUndeclaredKeys && !isFallback ? undefined : kept) ?? {};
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

/** The printer of a variant whose JSON is more than its tag and its fields side by side. */
export function printInLayout(
  entry: VariantEntry,
  plan: OutputPlan,
  config: EncodeConfig,
  sample: Data,
  viaData: Printer,
): Printer {
  if (entry === entry.table.fallback || entry.options.bare || hasTagAmongFields(entry)) return viaData;
  // The layout puts the same text around any fields, so it is printed once, around a placeholder.
  const placeholder = { 'the content': [] };
  const frame = inLayout(entry, () => placeholder, config)(Object.create(entry.variant.prototype) as Data, [], 0);
  const [before, after] = JSON.stringify(frame).split(JSON.stringify(placeholder));
  const writeFields = interpretPlan(plan, config);
  const printFields = generatePrinter(plan, config, sample, (...call) => JSON.stringify(writeFields(...call)));
  return (value, ancestors, depth) =>
    keptInputs.has(value)
      ? viaData(value, ancestors, depth)
      : `${before}${printFields(value, ancestors, depth)}${after}`;
}

/** Writes the fields of a `fallback`. One decoded from an unknown tag keeps even the keys that other variants hide. */
export function fallbackWriter(plan: OutputPlan, writerOf: (plan: OutputPlan) => Writer): Writer {
  const [asInput, asBuilt] = [writerOf({ ...plan, withholds: () => undefined }), writerOf(plan)];
  return (value, ancestors, depth) => (rawTags.has(value) ? asInput : asBuilt)(value, ancestors, depth);
}

/** Takes a bare variant's payload from its written fields. A hidden payload becomes `null`. */
function payloadPicker(entry: VariantEntry): (fields: Data) => unknown {
  const key = bareFieldOf(entry);
  if (key === undefined) return () => null;
  const exposure = modelOf(entry.variant).fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN);
  const name = exposure ? nameOnWire(key, exposure, namingOf(entry)) : wireName(key, namingOf(entry));
  return (fields) => fields[name] ?? null;
}

/** Only the decorated fields of a stored row with an unknown tag. Its real class may exclude any of the others. */
function decoratedPartOf(value: Data): Data {
  const target = classOf(value);
  const decorated = Object.entries(value).filter(([key]) => modelOf(target).fields.has(key));
  const part = Object.setPrototypeOf(Object.fromEntries(decorated), target.prototype) as Data;
  handOverInput(value, part);
  return part;
}
