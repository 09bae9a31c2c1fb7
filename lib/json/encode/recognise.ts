import { TransformationType } from 'class-transformer';
import { planOnce } from '../../codec-runtime/index.js';
import {
  declaredKeysOf,
  inlineTagging,
  type KindShape,
  modelOf,
  type OutputField,
  type OutputPlan,
  planOutput,
  type Shape,
  type Tagging,
  taggingOf,
  wireName,
  wireTagOf,
} from '../../model/index.js';
import { tagsOf, type VariantEntry } from '../../registry/index.js';
import { type AnyClass, type Data, isData, readKey } from '../../support/index.js';
import { configForVariant, type EncodeConfig } from './encode-config.js';

/** The keys that plain data has where it was made from one class, by `encode` or by other means. */
export interface KeyProfile {
  readonly plan: OutputPlan;
  readonly entry: VariantEntry | undefined;
  readonly config: EncodeConfig;
  /** The decorated fields that go out, by their key in code and by that in JSON. */
  readonly fields: ReadonlyMap<string, OutputField>;
  readonly hiddenKeys: ReadonlySet<string>;
  /** Keys of the class that `encode` never gives. */
  readonly rawKeys: ReadonlySet<string>;
  readonly tagKeys: ReadonlySet<string>;
  /** The keys in JSON of the fields that go out without a decorator. */
  readonly undecoratedNames: ReadonlySet<string>;
}

/** What plain data was made from. */
export interface Recognition {
  readonly candidates: readonly KeyProfile[];
  /** False where no tag says which class it is. The candidates are then those that have most of its keys. */
  readonly isCertain: boolean;
  /** The key under which the layout has put the fields. */
  readonly contentKey?: string;
}

/** Finds which class of a shape some plain data was made from: by its tag, or else by its keys. */
export function recognise(data: Data, shape: Shape, config: EncodeConfig): Recognition | undefined {
  if (shape.is === 'kind') return recogniseVariant(data, shape, config);
  if (shape.is === 'class') return { candidates: [cachedProfile(shape.target, shape.target, config)], isCertain: true };
  if (shape.is !== 'subtypes') return undefined;
  const all = [...shape.classes].map(([tag, target]) =>
    cachedProfile(target.prototype, target, config, inlineTagging(shape.property, tag)),
  );
  const tagged = all.filter(({ plan }) => plan.tagging?.tag === data[shape.property]);
  return tagged.length === 1 ? { candidates: tagged, isCertain: true } : closestByKeys(data, all);
}

function recogniseVariant(data: Data, { table, only }: KindShape, config: EncodeConfig): Recognition | undefined {
  const { layout, discriminator, entries, fallback } = table;
  const of = (entry: VariantEntry): KeyProfile =>
    cachedProfile(entry, entry.variant, configForVariant(entry, config), taggingOf(entry), entry);
  const named = (tag: unknown): VariantEntry | undefined =>
    typeof tag === 'string' ? (table.byTag.get(tag) ?? entries.find((it) => tagsOf(it).includes(tag))) : undefined;
  const keys = Object.keys(data);
  const outer = layout === 'external' && keys.length === 1 ? named(keys[0]) : undefined;
  if (outer) return { candidates: [of(outer)], isCertain: true, contentKey: keys[0] };
  const entry = named(readKey(data, discriminator)) ?? entries.find((it) => it !== fallback && hasWireTag(data, it));
  if (!entry) return closestByKeys(data, (only ? [only] : entries).map(of));
  const content = typeof layout === 'object' ? layout.content : undefined;
  // Unencoded data has its fields beside the tag, in every layout.
  const isWrapped =
    content !== undefined && content in data && !keys.some((key) => key !== content && isFieldOf(of(entry), key));
  return { candidates: [of(entry)], isCertain: true, ...(isWrapped && { contentKey: content }) };
}

function hasWireTag(data: Data, entry: VariantEntry): boolean {
  const at = (path: readonly string[]): unknown =>
    path.reduce<unknown>((inner, key) => (isData(inner) ? readKey(inner, key) : undefined), data);
  const tag = wireTagOf(entry);
  return tag.length > 0 && tag.every(({ path, values }) => values.some((value) => value === at(path)));
}

function isFieldOf({ plan, fields, hiddenKeys, tagKeys }: KeyProfile, key: string): boolean {
  return !tagKeys.has(key) && (fields.has(key) || hiddenKeys.has(key) || declaredKeysOf(plan.target).has(key));
}

function closestByKeys(data: Data, all: readonly KeyProfile[]): Recognition | undefined {
  const counts = all.map((profile) => Object.keys(data).filter((key) => isFieldOf(profile, key)).length);
  const most = Math.max(...counts);
  return most > 0 ? { candidates: all.filter((_, at) => counts[at] === most), isCertain: false } : undefined;
}

const profiles = new WeakMap<EncodeConfig, WeakMap<object, () => KeyProfile>>();

function cachedProfile(
  id: object,
  target: AnyClass,
  config: EncodeConfig,
  tagging?: Tagging,
  entry?: VariantEntry,
): KeyProfile {
  const byId = profiles.get(config) ?? new WeakMap<object, () => KeyProfile>();
  let profile = byId.get(id);
  if (!profile) {
    profile = planOnce(config.groups, () => makeProfile(target, config, tagging, entry));
    profiles.set(config, byId.set(id, profile));
  }
  return profile();
}

function makeProfile(target: AnyClass, config: EncodeConfig, tagging?: Tagging, entry?: VariantEntry): KeyProfile {
  const plan = planOutput(target, config.groups, tagging, config.settings);
  const shown = [...plan.fields.values()];
  const tagKeys = new Set([
    ...(tagging ? [tagging.key] : []),
    ...(entry ? wireTagOf(entry) : []).map(({ path }) => path[0] as string),
  ]);
  const written = new Set([...tagKeys, ...shown.map(({ name }) => name)]);
  const model = modelOf(target);
  const hidden = [...declaredKeysOf(target)].filter((key) => !plan.fields.has(key) && !plan.passes(key));
  const spellings = hidden.flatMap((key) => [
    key,
    model.fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN).expose?.name ||
      wireName(key, config.settings.naming),
  ]);
  const unwritten = (keys: string[]): Set<string> => new Set(keys.filter((key) => !written.has(key)));
  return {
    plan,
    entry,
    config,
    fields: new Map([...plan.fields, ...shown.map((field) => [field.name, field] as const)]),
    hiddenKeys: unwritten(spellings),
    // A field that some group shows may be there because a caller encoded it under that group.
    rawKeys: unwritten([...hidden.filter((key) => !isGrouped(target, key)), ...plan.fields.keys()]),
    tagKeys,
    undecoratedNames: new Set([...declaredKeysOf(target)].filter(plan.passes).map(plan.nameOf)),
  };
}

function isGrouped(target: AnyClass, key: string): boolean {
  return modelOf(target).fields.get(key)?.exposure(TransformationType.CLASS_TO_PLAIN).expose?.groups !== undefined;
}
