import {
  CALL_GROUPS,
  callGroupsOf,
  type DecodeResult,
  DecodeRun,
  errorOf,
  isPending,
  readRoot,
  resultOf,
  settle,
  underGroups,
} from '../../codec-runtime/index.js';
import { type KeyMode, OWN_READING, type Shape } from '../../model/index.js';
import { isThenable } from '../../support/index.js';
import { callOptionsOf, type DecodeOptions, NO_OPTIONS } from '../options.js';
import { type Decoded, readAwaitingSchemas } from './async-schemas.js';
import { type DecodeConfig, decodeConfigOf, type Slot } from './config.js';
import { slotOf } from './read-shape.js';

/** The ways to decode one shape. None needs `this`. */
export interface Decoder<V = unknown> {
  readonly decode: (input: unknown, options?: DecodeOptions) => V;
  readonly safeDecode: (input: unknown, options?: DecodeOptions) => DecodeResult<V>;
  readonly decodeAsync: (input: unknown, options?: DecodeOptions) => Promise<V>;
  readonly safeDecodeAsync: (input: unknown, options?: DecodeOptions) => Promise<DecodeResult<V>>;
  /** Gives a promise only where an async validator ran. */
  readonly validate: (input: unknown, options?: DecodeOptions) => DecodeResult<V> | Promise<DecodeResult<V>>;
}

const MODES = [undefined, 'keep', 'strip', 'reject'];

/** The config at the root of an input. `mode` is for ordinary classes outside any kind. */
export function rootConfig(
  { groups = [], coerce = false, unknownKeys }: DecodeOptions,
  mode: KeyMode = 'strip',
  checked = true,
): DecodeConfig {
  return decodeConfigOf({
    groups,
    coerce,
    override: unknownKeys,
    mode: unknownKeys ?? mode,
    checked,
    policy: OWN_READING,
  });
}

/** Starts a run within a call's limits. */
export function startRun(options: DecodeOptions, awaits: boolean): DecodeRun {
  return new DecodeRun(options.maxDepth ?? 512, options.maxIssues ?? 100, awaits);
}

/** Reads in a run that can wait. It gives a promise only where an async schema or validator ran. */
export function readToEnd(options: DecodeOptions, read: (run: DecodeRun) => unknown): Decoded | Promise<Decoded> {
  const decoded = readAwaitingSchemas(() => {
    const run = startRun(options, true);
    return { value: read(run), run };
  });
  return isThenable(decoded) ? decoded.then(settled) : settled(decoded);
}

function settled(decoded: Decoded): Decoded | Promise<Decoded> {
  return isPending(decoded.run) ? settle(decoded.run).then(() => decoded) : decoded;
}

/** Makes the decoder of a shape. Nothing is planned until its first call. */
export function createDecoder(shape: Shape, name: string, mode?: KeyMode): Decoder {
  // Caches the slots by the calls' options, since `rootConfig` builds a key on each call.
  const slots: (Slot | undefined)[] = [];
  const groupedSlots: (Slot | undefined)[] = [];

  function read(input: unknown, options: DecodeOptions, run: DecodeRun): unknown {
    const at = 2 * MODES.indexOf(options.unknownKeys) + (options.coerce ? 1 : 0);
    if (!options.groups?.length) return readRoot((slots[at] ??= slotOf(shape, rootConfig(options, mode))), input, run);
    const slot = (groupedSlots[at] ??= slotOf(
      shape,
      rootConfig({ coerce: options.coerce, unknownKeys: options.unknownKeys, groups: CALL_GROUPS }, mode),
    ));
    return underGroups(callGroupsOf(options.groups), () => readRoot(slot, input, run));
  }

  function valueOf(value: unknown, run: DecodeRun): unknown {
    if (run.count === 0) return value;
    throw errorOf(run, `The input is not a valid ${name}.`);
  }

  function decodeSync<R>(finish: (value: unknown, run: DecodeRun) => R, input: unknown, given: unknown): R {
    const options = callOptionsOf(given);
    const run = startRun(options, false);
    return finish(read(input, options, run), run);
  }

  let spareRun: DecodeRun | undefined;

  // Looking at the options would add a tenth to the commonest call, and a new run a twentieth.
  function decode(input: unknown, options?: unknown): unknown {
    const slot = slots[0];
    if (typeof options === 'object' || !slot) return decodeSync(valueOf, input, options);
    const run = spareRun ?? startRun(NO_OPTIONS, false);
    // A validator or a constructor may call `decode` again meanwhile.
    spareRun = undefined;
    const value = readRoot(slot, input, run);
    if (!run.isUntouched()) return valueOf(value, run);
    spareRun = run;
    return value;
  }

  function decodeMaybeAsync<R>(
    finish: (value: unknown, run: DecodeRun) => R,
    input: unknown,
    given: unknown,
  ): R | Promise<R> {
    const options = callOptionsOf(given);
    const decoded = readToEnd(options, (run) => read(input, options, run));
    return isThenable(decoded)
      ? decoded.then(({ value, run }) => finish(value, run))
      : finish(decoded.value, decoded.run);
  }

  return {
    decode,
    safeDecode: (input, options) => decodeSync(resultOf, input, options),
    decodeAsync: async (input, options) => decodeMaybeAsync(valueOf, input, options),
    safeDecodeAsync: async (input, options) => decodeMaybeAsync(resultOf, input, options),
    validate: (input, options) => decodeMaybeAsync(resultOf, input, options),
  };
}
