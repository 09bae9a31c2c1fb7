import { type DecodeRun, errorOf, readRoot } from '../../codec-runtime/index.js';
import type { Shape } from '../../model/index.js';
import { entryOf, type OwnVariant, type VariantOf } from '../../registry/index.js';
import { describe, isData, isThenable, MatchError, nameOf } from '../../support/index.js';
import type { Decoded } from '../decode/async-schemas.js';
import { inSharedConfig, type Reader } from '../decode/config.js';
import { wordedForPipe } from '../decode/decoder-for.js';
import { readToEnd, rootConfig, startRun } from '../decode/decoder.js';
import { callOptionsOf, type DecodeOptions } from '../options.js';
import { patchValue } from './patch-value.js';

/** The part of a handle that applies a client's changes. */
export interface Patching<K, M> {
  /**
   * Applies a JSON Merge Patch (RFC 7396) and gives a new value, validated as a whole. Fields that the patch does not
   * name stay, hidden ones too. Throws a `DecodeError`, and never changes its arguments.
   */
  patch<V>(value: OwnVariant<V, K, M, K>, patch: unknown, options?: DecodeOptions): VariantOf<K, M>;
  /** Like `patch`, and runs async validators too. */
  patchAsync<V>(value: OwnVariant<V, K, M, K>, patch: unknown, options?: DecodeOptions): Promise<VariantOf<K, M>>;
}

/** The ways to patch the values of one shape. Neither needs `this`. */
interface Patcher {
  readonly patch: (value: unknown, patch: unknown, options?: DecodeOptions) => unknown;
  readonly patchAsync: (value: unknown, patch: unknown, options?: DecodeOptions) => Promise<unknown>;
}

/** Makes the patcher of a shape. `name` is for messages. */
export function createPatcher(shape: Shape, name: string): Patcher {
  function valueOf({ value, run }: Decoded): unknown {
    if (run.count === 0) return value;
    throw errorOf(run, `The patch does not give a valid ${name}.`);
  }
  return {
    patch(value, patch, given) {
      const { options, apply } = prepare(shape, value, patch, given);
      const run = startRun(options, false);
      return valueOf({ value: apply(run), run });
    },
    async patchAsync(value, patch, given) {
      const { options, apply } = prepare(shape, value, patch, given);
      return valueOf(await readToEnd(options, apply));
    },
  };
}

/** Like `patchAsync`, for a caller that words the issues itself. */
export async function attemptPatch(
  shape: Shape,
  value: unknown,
  patch: unknown,
  given?: DecodeOptions,
): Promise<Decoded> {
  const { options, apply } = prepare(shape, value, patch, given);
  return wordedForPipe(await readToEnd(options, apply));
}

function prepare(
  shape: Shape,
  value: unknown,
  patch: unknown,
  given: unknown,
): { options: DecodeOptions; apply: (run: DecodeRun) => unknown } {
  if (shape.is === 'kind') entryOf(shape.table, value, 'patch');
  if (shape.is === 'class' && (!isData(value) || isThenable(value))) {
    const message = `patch needs the ${nameOf(shape.target)} to change, but was given ${describe(value)}.`;
    throw new MatchError('CHANGE_INVALID', message);
  }
  const options = callOptionsOf(given);
  const root = rootConfig(options, undefined);
  const read: Reader = (input, run, depth) =>
    inSharedConfig(root, (config) => patchValue(value, input, shape, { config, run, depth }));
  return { options, apply: (run) => readRoot({ read }, patch, run) };
}
