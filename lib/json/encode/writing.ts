import { hidesUndeclaredKeys, namingOf, type OutputOptions, type OutputSettings } from '../../model/index.js';
import type { Naming, VariantRecord } from '../../registry/index.js';
import type { Ancestors } from '../../codec-runtime/index.js';
import type { AnyClass, Data } from '../../support/index.js';

/** Turns an object into plain data. */
export type Writer = (value: Data, ancestors: Ancestors, depth: number) => unknown;

/** Turns an object into the JSON text of that data, or into `undefined` where it has none. */
export type Printer = (value: Data, ancestors: Ancestors, depth: number) => string | undefined;

/** Holds the writer and the printer of one class. Each is made on its first call. */
export interface WriterSlot {
  write: Writer;
  print: Printer;
}

/** The options of a call and those of the kind at hand, with the writers that have been made for them. */
export interface Style {
  readonly groups: readonly string[];
  readonly settings: OutputSettings;
  /** By prototype, then by the entry or shape that gives the class its tag, then by the class that a field declares. */
  readonly slots: WeakMap<object, Map<object | undefined, Map<AnyClass | undefined, WriterSlot>>>;
}

// Groups may come from a request, so the cache must not grow with them.
const MOST_STYLES = 256;
const styles = new Map<string, Style>();

/** The style of a call without options. */
export const USUAL_STYLE: Style = { groups: [], settings: {}, slots: new WeakMap() };

/** The style for some options. */
export function styleOf(options: OutputOptions | undefined, naming?: Naming, hideUndeclaredKeys = false): Style {
  const { groups = [], version, strategy, excludeExtraneousValues, excludePrefixes } = options ?? {};
  const selects = version !== undefined || strategy === 'excludeAll' || excludeExtraneousValues || excludePrefixes;
  if (!groups?.length && !selects && !naming && !hideUndeclaredKeys) return USUAL_STYLE;
  const settings = {
    naming,
    hideUndeclaredKeys,
    version,
    strategy,
    excludeExtraneousValues,
    excludePrefixes: excludePrefixes?.slice(),
  };
  const id = JSON.stringify([groups, settings]);
  let style = styles.get(id);
  if (!style) {
    if (styles.size >= MOST_STYLES) styles.clear();
    styles.set(id, (style = { groups: [...(groups ?? [])], settings, slots: new WeakMap() }));
  }
  return style;
}

/** The same style under the options of a variant's own kind. */
export function styleInside(entry: VariantRecord, style: Style): Style {
  const { settings, groups } = style;
  const [naming, isExact] = [namingOf(entry), hidesUndeclaredKeys(entry.variant)];
  const isSame = settings.naming === naming && (settings.hideUndeclaredKeys ?? false) === isExact;
  return isSame ? style : styleOf({ ...settings, groups }, naming, isExact);
}
