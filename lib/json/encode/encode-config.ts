import {
  type Ancestors,
  CALL_GROUPS,
  callGroupsOf,
  isOneOfMany,
  perGroups,
  underGroups,
} from '../../codec-runtime/index.js';
import { hidesUndeclaredKeys, namingOf, type OutputOptions, type OutputSettings } from '../../model/index.js';
import type { Naming, VariantRecord } from '../../registry/index.js';
import type { AnyClass, Data } from '../../support/index.js';

type Writing<Result> = (value: Data, ancestors: Ancestors, depth: number) => Result;

/** Turns an object into plain data. */
export type Writer = Writing<unknown>;

/** Turns an object into the JSON text of that data, or into `undefined` where it has none. */
export type Printer = Writing<string | undefined>;

/** The writer and the printer of one class. Each is generated on its first call, and then replaces itself here. */
export interface WriterSlot {
  write: Writer;
  print: Printer;
}

/** The options of a call and those of the kind being written, with a cache of the writers made for them. */
export interface EncodeConfig {
  /** `CALL_GROUPS` where they are those of the running call. */
  readonly groups: readonly string[];
  /** Where it has a list of groups: the config that all lists share, which has the writers. */
  readonly shared?: EncodeConfig;
  readonly settings: OutputSettings;
  /** By prototype, then by the entry or shape that gives the class its tag, then by the class that a field declares. */
  readonly slots: WeakMap<object, Map<object | undefined, Map<AnyClass | undefined, WriterSlot>>>;
}

// Options may come from a request, so the caches must not grow with them.
const MOST_CONFIGS = 256;
const configs = new Map<string, EncodeConfig>();
const configsWithGroups = new Map<string, EncodeConfig>();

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
  const list = groups?.length ? CALL_GROUPS : [];
  const id = JSON.stringify([list.length, settings]);
  const shared = cached(configs, id, () => ({ groups: list, settings, slots: new WeakMap() }));
  if (groups === list || list.length === 0) return shared;
  return cached(configsWithGroups, `${id} ${JSON.stringify(groups)}`, () => ({
    ...shared,
    groups: [...groups],
    shared,
  }));
}

function cached(cache: Map<string, EncodeConfig>, id: string, make: () => EncodeConfig): EncodeConfig {
  let config = cache.get(id);
  if (!config) {
    if (cache.size >= MOST_CONFIGS) cache.clear();
    cache.set(id, (config = make()));
  }
  return config;
}

/** Does synchronous work in the config that has the writers for this one. */
export function inSharedConfig<T>(config: EncodeConfig, work: (config: EncodeConfig) => T): T {
  const { shared, groups } = config;
  return shared ? underGroups(callGroupsOf(groups), () => work(shared)) : work(config);
}

/** Whether the writer that is being made in a config may be generated. */
export function mayGenerate({ groups }: EncodeConfig): boolean {
  return groups !== CALL_GROUPS || !isOneOfMany();
}

/**
 * A writer or a printer that is made on its first call, or on the first for each selection of groups.
 *
 * @param replace - Is given the one that was made, where that serves every call.
 */
export function lazyWriter<Result>(
  { groups }: EncodeConfig,
  make: (sample: Data) => Writing<Result>,
  replace: (made: Writing<Result>) => void,
): Writing<Result> {
  const writerFor =
    groups === CALL_GROUPS
      ? perGroups(make, replace)
      : (sample: Data): Writing<Result> => {
          const made = make(sample);
          replace(made);
          return made;
        };
  return (value, ancestors, depth) => writerFor(value)(value, ancestors, depth);
}

/** The same config under the options of a variant's own kind. */
export function configForVariant(entry: VariantRecord, config: EncodeConfig): EncodeConfig {
  const { settings, groups } = config;
  const [naming, isExact] = [namingOf(entry), hidesUndeclaredKeys(entry.variant)];
  const isSame = settings.naming === naming && (settings.hideUndeclaredKeys ?? false) === isExact;
  return isSame ? config : encodeConfigOf({ ...settings, groups }, naming, isExact);
}
