import {
  CALL_GROUPS,
  type CallGroups,
  callGroupsOf,
  type DecodeRun,
  perGroups,
  underGroups,
} from '../../codec-runtime/index.js';
import { type InputSettings, type KeyMode, type PipeSettings, type ReadingPolicy } from '../../model/index.js';
import { serialOf } from '../../support/index.js';

/** Turns an input into a value. It reports what is wrong to the run, and returns what it has. The root is at depth 1. */
export type Reader = (input: unknown, run: DecodeRun, depth: number) => unknown;

/** Holds a reader that is made on its first call, so that classes may refer to each other. */
export interface Slot {
  read: Reader;
}

/** All that the readers of one part of an input depend on. Equal settings give the same config, and so share readers. */
export interface DecodeSettings extends InputSettings {
  readonly policy: ReadingPolicy;
  /** The call's `unknownKeys`, which overrides each kind's own. */
  readonly override: KeyMode | undefined;
  /** False where validators are not to run, or not yet. */
  readonly checked: boolean;
  /** Whether what is read goes on to a `@Transform`. */
  readonly forTransform?: boolean;
  /** Whether the objects to be read may be a `@Transform`'s copies of built ones. */
  readonly readsCopies?: boolean;
  /** Whether validators run ahead of an outer `@Transform`, to choose an untagged variant or for `create`. */
  readonly checksEarly?: boolean;
  /** Whether what is validated may hold parts of an older value, which must stay as they are. */
  readonly stripsNothing?: boolean;
  /** Whether Standard Schemas are to check the values of a built object, where they can. */
  readonly checksOutputs?: boolean;
  /** Set in a config that has lists of groups, and so in the settings that are derived from it. */
  readonly ownGroups?: OwnGroups;
}

/** Settings, with the cache of the readers that were built for them. */
export interface DecodeConfig extends DecodeSettings {
  readonly slots: WeakMap<object, Slot>;
  /** Where the settings have lists of groups: the config that all lists share, which has the readers. */
  readonly shared?: DecodeConfig;
}

/** The groups that a config was made with, and the configs that have been derived from it. */
interface OwnGroups extends CallGroups {
  readonly configs: Map<DecodeConfig, DecodeConfig>;
}

// A pipe's options may come from a request, so the cache must not grow with them.
const MOST_CONFIGS = 256;
const configs = new Map<string, DecodeConfig>();

/** The one config for some settings, so that equal settings share their readers. */
export function decodeConfigOf(settings: DecodeSettings): DecodeConfig {
  const { groups, coerce, mode, override, checked, naming, pipe, policy } = settings;
  if (
    groups !== CALL_GROUPS &&
    (groups.length > 0 || pipe?.validator.groups?.length || pipe?.transformer.groups?.length)
  )
    return configWithGroups(settings);
  const { forTransform, checksOutputs, isResponse, isStored, readsCopies, checksEarly, stripsNothing } = settings;
  const purpose = `${!forTransform} ${!checksOutputs} ${!isResponse} ${!isStored} ${!readsCopies} ${!checksEarly} ${!stripsNothing}`;
  const flags = `${mode} ${override} ${coerce} ${checked} ${naming} ${policy.name} ${purpose}`;
  const id = `${flags} ${pipe ? idOfPipe(pipe) : ''} ${groups.length}`;
  let config = configs.get(id);
  if (!config) {
    if (configs.size >= MOST_CONFIGS) configs.clear();
    const list = groups === CALL_GROUPS ? groups : [];
    configs.set(id, (config = { ...settings, groups: list, slots: new WeakMap() }));
  }
  return config;
}

/** No cache holds such a config but that of the one it was derived from, so it goes when its call or its pipe does. */
function configWithGroups(settings: DecodeSettings): DecodeConfig {
  const { groups, pipe } = settings;
  const own = settings.ownGroups ?? {
    ...(pipe
      ? { validator: pipe.validator.groups?.slice(), transformer: pipe.transformer.groups?.slice() }
      : callGroupsOf(groups)),
    configs: new Map<DecodeConfig, DecodeConfig>(),
  };
  const shared = decodeConfigOf({
    ...settings,
    groups: CALL_GROUPS,
    pipe: pipe && { validator: withCallGroups(pipe.validator), transformer: withCallGroups(pipe.transformer) },
    ownGroups: undefined,
    shared: undefined,
  } as DecodeSettings);
  let config = own.configs.get(shared);
  if (!config) own.configs.set(shared, (config = { ...settings, ownGroups: own, shared, slots: new WeakMap() }));
  return config;
}

/** An absent list and an empty one mean something else than any other, so those stay. */
function withCallGroups<Options extends { groups?: string[] }>(options: Options): Options {
  return options.groups?.length ? { ...options, groups: CALL_GROUPS } : options;
}

/** Does synchronous work in the config that has the readers for this one. */
export function inSharedConfig<T>(config: DecodeConfig, work: (config: DecodeConfig) => T): T {
  const { shared, ownGroups } = config;
  return shared ? underGroups(ownGroups, () => work(shared)) : work(config);
}

/** A config like another, in which validators run as the input is read. */
export function checkedConfig(outer: DecodeConfig): DecodeConfig {
  return outer.checked ? outer : decodeConfigOf({ ...outer, checked: true, checksEarly: true });
}

/** A request-scoped pipe comes with new but equal options each time, and must find the same readers. */
function idOfPipe({ validator, transformer }: PipeSettings): string {
  const parts = [{ ...validator, validationError: undefined, exceptionFactory: undefined }, transformer];
  return JSON.stringify(parts, (_, value: unknown) => {
    if (Object(value) !== value || Array.isArray(value) || parts.includes(value as object)) return value;
    return `#${serialOf(value as object)}`;
  });
}

/** A slot that makes its reader on first use. */
export function lazySlot(make: () => Reader): Slot {
  const slot: Slot = { read: (input, run, depth) => (slot.read = make())(input, run, depth) };
  return slot;
}

/** Like {@link lazySlot}, for a reader that is made from a config's plans, and so may depend on a call's groups. */
export function plannedSlot({ groups }: DecodeConfig, make: () => Reader): Slot {
  if (groups !== CALL_GROUPS) return lazySlot(make);
  const readerOfCall = perGroups(make, (read) => (slot.read = read));
  const slot: Slot = { read: (input, run, depth) => readerOfCall()(input, run, depth) };
  return slot;
}

/** The cached slot of a class, a variant's entry or tagging, a kind's table or a shape. */
export function cachedSlot(config: DecodeConfig, subject: object, make: () => Reader): Slot {
  let slot = config.slots.get(subject);
  if (!slot) config.slots.set(subject, (slot = plannedSlot(config, make)));
  return slot;
}
