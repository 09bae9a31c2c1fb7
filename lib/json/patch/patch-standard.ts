import { type DecodeRun, trialRun } from '../../codec-runtime/index.js';
import { leafOf, offeredSchemaOf, type Shape } from '../../model/index.js';
import { type Data, isData, isPlainObject, readKey } from '../../support/index.js';
import { awaitedCount, type Decoded } from '../decode/async-schemas.js';
import { decodeConfigOf } from '../decode/config.js';
import type { PatchContext } from './context.js';
import { inputFormOf, withInputForms } from './input-form.js';
import { changesIn, isOpaque, type KeptPartChange, namesAllOf, refusePartial } from './kept-part.js';
import { mergePlain } from './merge-plain.js';
import { holdsSame } from './parts.js';

/** A value that a Standard Schema gave, and how to ask that schema again. */
interface SchemaValue {
  readonly current: unknown;
  /** `current` as JSON. */
  readonly wireForm: unknown;
  /** Whether an output @Transform made `wireForm`. It may run on input too, and mask what the schema is given. */
  readonly isTransformed?: boolean;
  readonly shape: Shape;
  readonly read: (input: unknown, run: DecodeRun) => unknown;
}

/**
 * Merges a patch into a schema's output, and has the schema check the result. The schema takes the kept part for input,
 * so the patch is refused where that would convert the part a second time.
 */
export function patchSchemaValue(value: SchemaValue, patch: Data, context: PatchContext): unknown {
  const { current, wireForm, shape, read } = value;
  const { run } = context;
  const awaited = awaitedCount(run);
  const attempt = (input: unknown): Decoded => {
    const trial = trialRun(run);
    // Once an async schema is pending, the whole patch runs again, so further attempts are skipped.
    return { value: awaitedCount(run) === awaited ? read(input, trial) : undefined, run: trial };
  };
  const gives = (input: unknown, expected: unknown): boolean => {
    const tried = attempt(input);
    return tried.run.count === 0 && holdsSame(tried.value, expected);
  };

  // An output that is no object has lost the keys that the patch leaves out.
  if (isOpaque(current) && !namesEveryKey(patch, shape)) return (refusePartial([], 'schema', run), current);

  let refused: DecodeRun | undefined;
  let altered: KeptPartChange | undefined;
  // The schema says what input may write, not the classes of its output.
  const open = { ...context, config: decodeConfigOf({ ...context.config, mode: 'keep' }) };
  const unmasked = inputFormOf(current, open);
  // `wireForm` may be masked, so it is used only if the schema turns it back into the current value. The current value
  // is tried too, since a schema may want a `Date` and not its text.
  const isFaithful = !holdsSame(wireForm, unmasked) && gives(wireForm, current);
  const bases = isFaithful ? [wireForm] : [unmasked];
  if (isPlainObject(current) && !holdsSame(bases[0], current)) bases.push(current);
  for (const base of bases) {
    const merged = attempt(mergePlain(withInputForms(base, patch, open), patch, context));
    if (merged.run.count > 0) {
      refused ??= merged.run;
      continue;
    }
    const changes = changesIn(current, merged.value, patch, wireForm);
    // Where the schema leaves the old value as it is, the changes follow from the patch.
    if (changes.length === 0 || gives(base, current)) return merged.value;
    // They also follow from it if the patch alone gives the same result.
    const isWhole =
      !changes.some(({ isLost }) => isLost) &&
      namesEveryKey(patch, shape) &&
      (!value.isTransformed || namesAllOf(patch, wireForm));
    if (isWhole && gives(mergePlain(undefined, patch, context), merged.value)) return merged.value;
    altered ??= changes[0];
  }
  if (awaitedCount(run) !== awaited) return current;
  if (altered) return (refusePartial(altered.path, 'schema', run), current);
  for (const issue of refused?.issues ?? []) run.add(issue);
  return current;
}

/** Whether a patch leaves no key of the schema's input to a default, as far as the schema lists them. */
function namesEveryKey(patch: Data, shape: Shape): boolean {
  const leaf = leafOf(shape);
  const listed = leaf === shape && leaf.is === 'standard' && offeredSchemaOf(leaf.standard, 'input')?.properties;
  return !isData(listed) || Object.keys(listed).every((key) => readKey(patch, key) !== undefined);
}
