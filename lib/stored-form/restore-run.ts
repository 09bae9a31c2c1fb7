import { DecodeRun } from '../codec-runtime/index.js';
import type { VariantEntry } from '../registry/index.js';
import { MAX_STORED_DEPTH } from './format.js';

/** The state of one call of `fromStored`. */
export class RestoreRun extends DecodeRun {
  /** Whether any variant went through an upgrade. */
  isOutdated = false;

  /** @param validates - Whether JSON that contradicts its field's declaration is refused in every field. */
  constructor(readonly validates = false) {
    super(MAX_STORED_DEPTH, 100, false);
  }
}

/** What the fields of one stored variant have in common, at any depth. */
export interface RestoreContext {
  readonly run: RestoreRun;
  readonly entry: VariantEntry;
  /** Whether this program does not know what is stored here, and must write it back whole. */
  readonly isForeign: boolean;
  /** Whether keys that no field declares may be encoded. */
  readonly echoesInput: boolean;
}
