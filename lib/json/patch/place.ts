import type { InputField, InputPlan } from '../../model/index.js';
import type { KindTable, VariantEntry } from '../../registry/index.js';
import type { DecodeRun } from '../../codec-runtime/index.js';
import type { Data } from '../../support/index.js';
import type { DecodeConfig } from '../decode/config.js';
import { transformStateOf } from '../decode/transforms/transform-state.js';

/** Where in a patch a call is. */
export interface Place {
  readonly config: DecodeConfig;
  readonly run: DecodeRun;
  /** The root is at depth 1. */
  readonly depth: number;
  /** Whether the value goes on to a `@Transform`, and is validated only after that. */
  readonly isUnderTransform?: boolean;
  /** Inside an untagged kind: what its trials have found. */
  readonly trials?: Trials;
}

/** Gives the `obj` of a field's transforms. Its open keys are noted, since a transform may hand those to a closed field. */
export function holderFor(patch: Data, { transforms }: InputField, plan: InputPlan, run: DecodeRun): Data {
  if (transforms.length > 0) transformStateOf(run).clientData.noteRead(patch, plan);
  return patch;
}

/** What the levels of an untagged kind share, so that none repeats the work of those below. */
export interface Trials {
  /** That of the outermost level. */
  readonly depth: number;
  /** The variant that a patch makes of a value, where that is another one. */
  readonly changes: Map<unknown, Map<object, VariantEntry>>;
  /** Each patch as the input of a kind. */
  readonly inputs: Map<object, Map<KindTable, unknown>>;
  readonly isOver: boolean;
}

/** Works on the member of a patch under a key, and puts what that finds under the key. */
export function atKey<T>(key: string, place: Place, work: (inner: Place) => T): T {
  const { run, depth } = place;
  const mark = run.count;
  const result = work({ ...place, depth: depth + 1 });
  run.nest(mark, key);
  return result;
}
