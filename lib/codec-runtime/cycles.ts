import { EncodeAbort } from './encode-abort.js';

/** The objects on the way down from the root, by depth. Only deep ones are noted. */
export type Ancestors = object[];

/** Values that nest less deeply pay nothing for the detection of cycles. */
export const SHALLOW = 16;

/** Refuses a cycle. On one, the way down repeats itself, so an object turns up at twice its first depth (Floyd). */
export function descend(value: object, ancestors: Ancestors, depth: number): void {
  if (depth < SHALLOW) return;
  ancestors[depth] = value;
  if (ancestors[depth >> 1] === value)
    throw new EncodeAbort('ENCODE_CYCLE', 'is part of a cycle. Refer to it by an id.');
}
