import { type DecodeRun, trialRun } from '../../codec-runtime/index.js';
import type { InputField, Shape } from '../../model/index.js';
import { type Data, perObject } from '../../support/index.js';
import { checkValue } from '../decode/check-built.js';
import { checkContent, checkField } from '../decode/check.js';
import { type DecodeConfig, decodeConfigOf } from '../decode/config.js';
import type { PatchContext } from './context.js';

// `decode` validates what a transform gives, and strips it of the keys that are not open. A patched value shares its
// kept parts with the old one, so only what is all new may be stripped.

/** The config in which kept parts are validated. */
export const keptConfig = perObject((config: DecodeConfig) => decodeConfigOf({ ...config, stripsNothing: true }));

/**
 * Runs the validators of a field that may contain kept parts.
 *
 * @param isMerged - Whether the patch was merged into the field, which has validated its nested objects already.
 */
export function checkKept(
  field: InputField,
  object: Data,
  isMerged: boolean,
  context: PatchContext,
  mark: number,
): void {
  const input = isMerged ? { [field.name]: true } : undefined;
  checkField(field, object, input, keptConfig(context.config), context.run, context.depth, mark);
}

/**
 * Removes or refuses unknown keys in a new field below a @Transform, whose validators run only after that transform.
 */
export function stripField(
  field: InputField,
  object: Data,
  { config, run, depth, isUnderTransform }: PatchContext,
): void {
  if (!isUnderTransform || config.checked || !field.nested) return;
  reportKeys(run, (trial) => checkContent(field, object[field.key], config, trial, depth, true));
}

/** Like `stripField`, for a whole new value. */
export function stripValue(value: unknown, shape: Shape, { config, run, depth, isUnderTransform }: PatchContext): void {
  if (isUnderTransform && !config.checked)
    reportKeys(run, (trial) => checkValue(value, shape, { config, run: trial, isRaw: true }, depth));
}

function reportKeys(run: DecodeRun, check: (trial: DecodeRun) => void): void {
  const trial = trialRun(run);
  check(trial);
  for (const issue of trial.issues)
    if (issue.code === 'undecoratedField' || issue.code === 'whitelistValidation') run.add(issue);
}
