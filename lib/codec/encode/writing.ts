import { Refusal } from '../refusal.js';
import type { Data } from '../values.js';

/** The objects on the way down from the root, by depth. Only deep ones are noted. */
export type Trail = object[];

/** Turns an object into plain data. */
export type Writer = (value: Data, trail: Trail, depth: number) => unknown;

/** Holds a writer that is made on its first call. */
export interface WriterSlot {
  write: Writer;
}

/** The groups of a call, with the writers that have been made for them. */
export interface Style {
  readonly groups: readonly string[];
  /** By prototype, then by the entry or shape that gives the class its tag. */
  readonly slots: WeakMap<object, Map<object | undefined, WriterSlot>>;
}

/** Values that nest less deeply pay nothing for the detection of cycles. */
export const SHALLOW = 16;

// Groups may come from a request, so the cache must not grow with them.
const MOST_STYLES = 256;
const styles = new Map<string, Style>();

/** The style of a call without groups. */
export const USUAL_STYLE: Style = { groups: [], slots: new WeakMap() };

/** The style for some groups. */
export function styleOf(groups: readonly string[] | undefined): Style {
  if (!groups?.length) return USUAL_STYLE;
  const id = JSON.stringify(groups);
  let style = styles.get(id);
  if (!style) {
    if (styles.size >= MOST_STYLES) styles.clear();
    styles.set(id, (style = { groups: [...groups], slots: new WeakMap() }));
  }
  return style;
}

/** Refuses a cycle. On one, the way down repeats itself, so an object turns up at twice its first depth (Floyd). */
export function descend(value: object, trail: Trail, depth: number): void {
  if (depth < SHALLOW) return;
  trail[depth] = value;
  if (trail[depth >> 1] === value) throw new Refusal('ENCODE_CYCLE', 'is part of a cycle. Refer to it by an id.');
}
