import type { DecodeRun } from '../../codec-runtime/index.js';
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
}

/** Settings, with the cache of the readers that were built for them. */
export interface DecodeConfig extends DecodeSettings {
  readonly slots: WeakMap<object, Slot>;
}

// Groups may come from a request, so the cache must not grow with them.
const MOST_CONFIGS = 256;
const configs = new Map<string, DecodeConfig>();

/** The one config for some settings, so that equal settings share their readers. */
export function decodeConfigOf(settings: DecodeSettings): DecodeConfig {
  const { groups, coerce, mode, override, checked, naming, pipe, policy } = settings;
  const { forTransform, checksOutputs, isResponse, isStored, readsCopies, checksEarly, stripsNothing } = settings;
  const purpose = `${!forTransform} ${!checksOutputs} ${!isResponse} ${!isStored} ${!readsCopies} ${!checksEarly} ${!stripsNothing}`;
  const flags = `${mode} ${override} ${coerce} ${checked} ${naming} ${policy.name} ${purpose}`;
  const id = `${flags} ${pipe ? idOfPipe(pipe) : ''} ${groups.length > 0 ? JSON.stringify(groups) : ''}`;
  let config = configs.get(id);
  if (!config) {
    if (configs.size >= MOST_CONFIGS) configs.clear();
    configs.set(id, (config = { ...settings, groups: [...groups], slots: new WeakMap() }));
  }
  return config;
}

/** A config like another, in which validators run as the input is read. */
export function checkedConfig(outer: DecodeConfig): DecodeConfig {
  return outer.checked ? outer : decodeConfigOf({ ...outer, checked: true, checksEarly: true });
}

/** A request-scoped pipe comes with new but equal options each time, and must find the same readers. */
function idOfPipe({ validator, transformer }: PipeSettings): string {
  const parts = [{ ...validator, validationError: undefined }, transformer];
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

/** The cached slot of a class, a variant's entry, a kind's table or a shape. */
export function cachedSlot(config: DecodeConfig, subject: object, make: () => Reader): Slot {
  let slot = config.slots.get(subject);
  if (!slot) config.slots.set(subject, (slot = lazySlot(make)));
  return slot;
}
