import type { Ancestors } from '../../codec-runtime/index.js';
import { hidesUndeclaredKeys, namingOf, type OutputOptions, type OutputSettings } from '../../model/index.js';
import type { Naming, VariantRecord } from '../../registry/index.js';
import type { AnyClass, Data } from '../../support/index.js';

/** Turns an object into plain data. */
export type Writer = (value: Data, ancestors: Ancestors, depth: number) => unknown;

/** Turns an object into the JSON text of that data, or into `undefined` where it has none. */
export type Printer = (value: Data, ancestors: Ancestors, depth: number) => string | undefined;

/** The writer and the printer of one class. Each is generated on its first call, and then replaces itself here. */
export interface WriterSlot {
  write: Writer;
  print: Printer;
}

/** The options of a call and those of the kind being written, with a cache of the writers made for them. */
export interface EncodeConfig {
  readonly groups: readonly string[];
  readonly settings: OutputSettings;
  /** By prototype, then by the entry or shape that gives the class its tag, then by the class that a field declares. */
  readonly slots: WeakMap<object, Map<object | undefined, Map<AnyClass | undefined, WriterSlot>>>;
}

// Groups may come from a request, so the cache must not grow with them.
const MOST_CONFIGS = 256;
const configs = new Map<string, EncodeConfig>();

/** The config of a call without options. */
export const DEFAULT_CONFIG: EncodeConfig = { groups: [], settings: {}, slots: new WeakMap() };

/** The config for some options. Equal options give the same object, and so share their writers. */
export function encodeConfigOf(
  options: OutputOptions | undefined,
  naming?: Naming,
  hideUndeclaredKeys = false,
): EncodeConfig {
  const { groups = [], version, strategy, excludeExtraneousValues, excludePrefixes } = options ?? {};
  const selects = version !== undefined || strategy === 'excludeAll' || excludeExtraneousValues || excludePrefixes;
  if (!groups?.length && !selects && !naming && !hideUndeclaredKeys) return DEFAULT_CONFIG;
  const settings = {
    naming,
    hideUndeclaredKeys,
    version,
    strategy,
    excludeExtraneousValues,
    excludePrefixes: excludePrefixes?.slice(),
  };
  const id = JSON.stringify([groups, settings]);
  let config = configs.get(id);
  if (!config) {
    if (configs.size >= MOST_CONFIGS) configs.clear();
    configs.set(id, (config = { groups: [...(groups ?? [])], settings, slots: new WeakMap() }));
  }
  return config;
}

/** The same config under the options of a variant's own kind. */
export function configForVariant(entry: VariantRecord, config: EncodeConfig): EncodeConfig {
  const { settings, groups } = config;
  const [naming, isExact] = [namingOf(entry), hidesUndeclaredKeys(entry.variant)];
  const isSame = settings.naming === naming && (settings.hideUndeclaredKeys ?? false) === isExact;
  return isSame ? config : encodeConfigOf({ ...settings, groups }, naming, isExact);
}
