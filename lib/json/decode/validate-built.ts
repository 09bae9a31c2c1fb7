import type { Shape } from '../../model/index.js';
import { readRoot, type DecodeRun } from '../../codec-runtime/index.js';
import { NO_OPTIONS } from '../options.js';
import { checkBuilt } from './check-built.js';
import { rootConfig, startRun } from './decoder.js';
import { type Reader, decodeConfigOf } from './config.js';

/**
 * Runs the validators on a value that is already built, at every depth, and changes nothing in it. The run holds what
 * they found. Only for a request's value can an async validator be awaited; for a stored one it throws.
 */
export function validateBuilt(value: unknown, shape: Shape, source: 'storage' | 'request' = 'storage'): DecodeRun {
  const run = startRun(NO_OPTIONS, source === 'request');
  const config = decodeConfigOf({ ...rootConfig(NO_OPTIONS), checksOutputs: true, isStored: source === 'storage' });
  const read: Reader = (built, _, depth) => checkBuilt(built, shape, config, run, depth);
  readRoot({ read }, value, run);
  return run;
}
