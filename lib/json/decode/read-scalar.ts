import { type DecodeRun, rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import {
  holdsRoundedNumber,
  type LenientScalarShape,
  type ScalarShape,
  SECRET_MASK,
  WOULD_BE_ROUNDED,
} from '../../model/index.js';
import type { Reader } from './config.js';
import { readPlain } from './read-plain.js';

/** Makes the reader of a single value. */
export function scalarReader(shape: LenientScalarShape): Reader {
  if (shape.castsOthers) return lenientReader(shape);
  return shape.reading === 'exact' || shape.reading === 'text' ? strictReader(shape) : castingReader(shape);
}

function strictReader({ scalar, reading }: ScalarShape): Reader {
  const { code, expected, decode, explain, keepsDigits } = scalar;
  const fromText = (reading === 'text' && scalar.fromText) || decode;

  function refuse(input: unknown, run: DecodeRun, cause?: unknown): unknown {
    const mark = run.count;
    explain?.(input, run);
    if (run.count === mark) run.mismatch(input, code, `must be ${expected}`, cause);
    // What was meant as a secret must not reach a validator's message.
    return scalar.encode ? input : SECRET_MASK;
  }

  return (input, run, depth) => {
    if (typeof input === 'object' && Array.isArray(input)) run.enter(depth);
    try {
      if (typeof input === 'string') return fromText(input) ?? refuse(input, run);
      const value: unknown = decode(input);
      if (value === undefined || value === null) return refuse(input, run);
      if (keepsDigits && holdsRoundedNumber(input)) run.refuse(code, WOULD_BE_ROUNDED);
      return value;
    } catch (cause) {
      rethrowUnlessFromInput(cause);
      return refuse(input, run, cause);
    }
  };
}

/**
 * Reads the scalar's text form, and otherwise casts like class-transformer. Text that a cast gets wrong is refused:
 * `Boolean('no')`, `Number('')`, or an integer that would be rounded.
 */
function lenientReader(shape: ScalarShape): Reader {
  const { fromText, decode, primitive } = shape.scalar;
  const [strict, casting] = [strictReader(shape), castingReader({ ...shape, reading: 'cast' })];
  return (input, run, depth) => {
    if (typeof input !== 'string') return casting(input, run, depth);
    const isMisleading =
      primitive === 'boolean' || !input.trim() || (primitive === 'number' && /^[+-]?\d+$/.test(input));
    return (fromText ?? decode)(input) ?? (isMisleading ? strict : casting)(input, run, depth);
  };
}

/** Converts as class-transformer's `@Type` does: anything, and through arrays. */
function castingReader({ scalar, reading }: ScalarShape): Reader {
  const { code, expected, cast = scalar.decode, isValid, keepsDigits } = scalar;
  const message = `must be ${expected}`;
  return function read(input, run, depth): unknown {
    if (input === null || input === undefined) return input;
    if (Array.isArray(input)) {
      run.enter(depth);
      return input.map((element) => (run.full ? element : read(element, run, depth + 1)));
    }
    const value = attempt(cast, input);
    if (keepsDigits && typeof input === 'number' && holdsRoundedNumber(input)) run.refuse(code, WOULD_BE_ROUNDED);
    if (value !== undefined && isValid?.(value) !== false) return value;
    return reading === 'raw' ? (value ?? readPlain(input, run, depth)) : run.mismatch(input, code, message);
  };
}

// An object with its own `toString` or `valueOf` key makes a cast throw.
function attempt(cast: (input: unknown) => unknown, input: unknown): unknown {
  try {
    return cast(input);
  } catch {
    return undefined;
  }
}
