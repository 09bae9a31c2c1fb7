import { DecodeRun } from '../codec-runtime/index.js';
import type { VariantEntry } from '../registry/index.js';
import type { Data } from '../support/index.js';
import { MAX_STORED_DEPTH } from './format.js';
import { PlainViews } from './plain-views.js';

/** The state of one call of `fromStored`. */
export class RestoreRun extends DecodeRun {
  /** Whether any variant went through an upgrade. */
  isOutdated = false;
  private deepParts: Map<string, WeakSet<object>> | undefined = undefined;
  private views: PlainViews | undefined = undefined;

  /** @param validates - Whether JSON that contradicts its field's declaration is refused in every field. */
  constructor(readonly validates = false) {
    super(MAX_STORED_DEPTH, 100, false);
  }

  /** The deep parts that upgrade steps have given, for the kinds whose format keys have this `id`. */
  deepPartsUnder(id: string): WeakSet<object> {
    let parts = (this.deepParts ??= new Map<string, WeakSet<object>>()).get(id);
    if (!parts) this.deepParts.set(id, (parts = new WeakSet()));
    return parts;
  }

  /** A stored object as a computed `@Type` sees it. */
  plainViewOf(stored: Data): Data {
    return (this.views ??= new PlainViews()).of(stored);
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
