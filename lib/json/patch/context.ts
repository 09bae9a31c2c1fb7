import type { DecodeRun } from '../../codec-runtime/index.js';
import type { InputField, InputPlan } from '../../model/index.js';
import type { KindTable, VariantEntry } from '../../registry/index.js';
import type { Data } from '../../support/index.js';
import type { DecodeConfig } from '../decode/config.js';
import { transformStateOf } from '../decode/transforms/transform-state.js';

/** What patching one value needs, passed down from the root. */
export interface PatchContext {
  readonly config: DecodeConfig;
  readonly run: DecodeRun;
  /** The root is at depth 1. */
  readonly depth: number;
  /** Whether the value goes on to a `@Transform`, and is validated only after that. */
  readonly isUnderTransform?: boolean;
  /** Set inside an untagged kind. */
  readonly trials?: UntaggedTrials;
}

/**
 * Gives a patch as the `obj` of a field's @Transform. Its open keys are recorded as the client's data, so that a
 * transform that copies one to a closed field is caught.
 */
export function transformInputFor(patch: Data, { transforms }: InputField, plan: InputPlan, run: DecodeRun): Data {
  if (transforms.length > 0) transformStateOf(run).clientData.noteRead(patch, plan);
  return patch;
}

/** Results that nested untagged kinds share. Without them each level would try all those below it again. */
export interface UntaggedTrials {
  /** The depth of the outermost untagged kind. */
  readonly depth: number;
  /** By patch and old value: the variant that it changes to. */
  readonly changes: Map<unknown, Map<object, VariantEntry>>;
  /** Caches `withoutRemovals`, by patch and kind. */
  readonly inputs: Map<object, Map<KindTable, unknown>>;
  /** True in the second pass, which applies `changes`. */
  readonly isOver: boolean;
}

/** Runs `work` one level down, and adds the key to the path of each issue that it reports. */
export function withinKey<T>(key: string, context: PatchContext, work: (inner: PatchContext) => T): T {
  const { run, depth } = context;
  const mark = run.count;
  const result = work({ ...context, depth: depth + 1 });
  run.nest(mark, key);
  return result;
}
