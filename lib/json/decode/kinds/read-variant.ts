import type { DecodeRun } from '../../../codec-runtime/index.js';
import {
  bareFieldOf,
  hasTagAmongFields,
  type InputPlan,
  isCreated,
  isFlat,
  type KeyMode,
  namingOf,
  tagFieldNameOf,
  tagFieldRulesOf,
  taggingOf,
  trialInstanceOf,
  wireTagOf,
} from '../../../model/index.js';
import { tagsOf, type VariantEntry } from '../../../registry/index.js';
import { type Data, isData, quote, readKey } from '../../../support/index.js';
import { cachedSlot, type DecodeConfig, decodeConfigOf, type Reader, type Slot } from '../config.js';
import { classReader, inputPlanOf } from '../read-class.js';
import { tagRemover } from './without-tag.js';

/** Checks or removes the tag's keys in an input, and gives what the variant's class is to read. */
type TagFilter = (input: Data, run: DecodeRun) => Data;

/** What happens to a variant's unknown keys. */
export function keyModeOf(entry: VariantEntry, override: KeyMode | undefined): KeyMode {
  const mode = override ?? entry.table.unknownKeys;
  return entry === entry.table.fallback && mode !== 'keep' ? 'fallback' : mode;
}

/** The config of a variant's fields. `unknownKeys` and `naming` come from its kind, not from the enclosing class. */
export function variantConfig(entry: VariantEntry, outer: DecodeConfig): DecodeConfig {
  return decodeConfigOf({ ...outer, mode: keyModeOf(entry, outer.override), naming: namingOf(entry) });
}

/** The plan of a variant's fields. */
export function variantPlan(entry: VariantEntry, outer: DecodeConfig): InputPlan {
  return inputPlanOf(entry.variant, variantConfig(entry, outer), taggingOf(entry));
}

/** The slot that reads the content of a variant, wherever the layout puts it: its fields, or its bare payload. */
export function variantSlot(entry: VariantEntry, outer: DecodeConfig): Slot {
  const config = variantConfig(entry, outer);
  return cachedSlot(config, entry, () => {
    const readFields = classReader(entry.variant, config, taggingOf(entry));
    if (entry.options.bare) {
      const readBare = bareReader(entry, config, readFields);
      return entry.table.layout === 'untagged' ? takingInstances(entry, config, readBare) : readBare;
    }
    const filterTag = tagFilterOf(entry, config);
    const read: Reader = filterTag
      ? (input, run, depth) => readFields(isData(input) ? filterTag(input, run) : input, run, depth)
      : readFields;
    return config.naming === undefined && !entry.options.taggedBy ? read : takingInstances(entry, config, read);
  });
}

/** What must be done about the tag before a variant's fields are read, if anything. */
export function tagFilterOf(entry: VariantEntry, config: DecodeConfig): TagFilter | undefined {
  const { taggedBy } = entry.options;
  const guard = tagFieldGuard(entry, config);
  const hasNestedKey = hasTagAmongFields(entry) && entry !== entry.table.fallback && !wireTagOf(entry).every(isFlat);
  if (!taggedBy || !hasNestedKey || config.mode === 'strip') return guard;
  const remove = tagRemover(taggedBy, config, variantPlan(entry, config));
  return guard ? (input, run) => remove(guard(input, run), run) : remove;
}

/** The key under which a bare variant's class takes its content. Nothing where it has no payload. */
export function bareKeyOf(entry: VariantEntry, config: DecodeConfig): string | undefined {
  const key = bareFieldOf(entry);
  return key && (variantPlan(entry, config).fields.find((field) => field.key === key)?.name ?? key);
}

/** Takes a key that is not in the input out of the paths of the issues since `mark`. */
export function unnest(run: DecodeRun, mark: number, key: string): void {
  for (const { path } of run.issues.slice(mark)) if (path.at(-1) === key) path.pop();
}

function bareReader(entry: VariantEntry, config: DecodeConfig, readFields: Reader): Reader {
  const key = bareKeyOf(entry, config);
  return (input, run, depth) => {
    if (key === undefined) {
      return input === null || input === undefined
        ? readFields({}, run, depth)
        : run.mismatch(input, 'equals', 'must be null');
    }
    const mark = run.count;
    const value = readFields({ [key]: input }, run, depth - 1);
    if (run.count !== mark) unnest(run, mark, key);
    return value;
  };
}

/**
 * Where the tag field is not the tag in JSON but has validators, input is expected to have that key. Any other value
 * than the tag is then refused, and not silently dropped.
 */
function tagFieldGuard(entry: VariantEntry, { mode }: DecodeConfig): TagFilter | undefined {
  const { table, name, tag, options, variant } = entry;
  const key = tagFieldNameOf(table);
  const isTagKey = options.taggedBy ? Object.hasOwn(options.taggedBy, key) : table.layout === 'internal';
  if ((isTagKey && hasTagAmongFields(entry)) || tagFieldRulesOf(entry).length === 0) return undefined;
  if (table.layout !== 'untagged') {
    // Here the key chooses no variant. So it is an unknown key like any other, unless the field was left for input to set.
    const isConstant = isCreated(variant) || trialInstanceOf(variant)[table.discriminator] !== undefined;
    if (isConstant || mode !== 'strip') return undefined;
  }
  const message = `must be ${quote(tag)}, since it is the tag field of ${name}. To read other values, choose another \`discriminator\``;
  return (input, run) => {
    const given = readKey(input, key);
    if (given !== undefined && !tagsOf(entry).includes(given as string)) run.refuse('wrongVariant', message, key);
    return input;
  };
}

/** Reads an instance of a variant that is given as input. Its keys are property names, not names in JSON. */
export function instanceSlot(entry: VariantEntry, config: DecodeConfig): Slot {
  const tagging = taggingOf(entry);
  return cachedSlot(config, tagging, () =>
    classReader(entry.variant, decodeConfigOf({ ...config, naming: undefined }), {
      ...tagging,
      reads: [...tagging.reads, tagging.key],
    }),
  );
}

function takingInstances(entry: VariantEntry, config: DecodeConfig, read: Reader): Reader {
  const inCode = instanceSlot(entry, config);
  const { prototype } = entry.variant;
  return (input, run, depth) =>
    Object.prototype.isPrototypeOf.call(prototype, input as object)
      ? inCode.read(input, run, depth)
      : read(input, run, depth);
}
