import type { ValidationArguments } from 'class-validator';
import { readRoot } from '../codec-runtime/index.js';
import { type HeldField, noteOrigin, originOf, type Shape } from '../model/index.js';
import { type Data, isThenable } from '../support/index.js';
import { type Decoded, readAwaitingSchemas } from './decode/async-schemas.js';
import type { Reader } from './decode/config.js';
import { rootConfig, startRun } from './decode/decoder.js';
import { slotOf } from './decode/read-shape.js';
import { checkOutput, holdsOutput, setOutput } from './decode/standard-field.js';

// A field that a Standard Schema describes, under the stock libraries. `plainToInstance` runs the schema where it can.
// Where it cannot, or would have to wait, it leaves the input in the field, and `validate` finishes the work.

type StockReading = Decoded | Promise<Decoded>;

/** Input that `plainToInstance` left in a field, and its reading if one was started. */
interface Unfinished {
  readonly given: unknown;
  readonly reading?: StockReading;
}

const unfinished = new WeakMap<object, Map<string, Unfinished>>();

/** Reads a value in a run of its own, which may have to wait for async schemas. */
export function readForStock(read: Reader, given: unknown): StockReading {
  const reading = readAwaitingSchemas(() => {
    const run = startRun({}, true);
    return { value: readRoot({ read }, given, run), run };
  });
  // Nobody awaits it if `validate` is never called.
  if (isThenable(reading)) reading.catch(() => undefined);
  return reading;
}

/** Goes on with a reading, at once where it is no promise. */
export function afterReading<T>(reading: StockReading, next: (decoded: Decoded) => T | Promise<T>): T | Promise<T> {
  return isThenable(reading) ? reading.then(next) : next(reading);
}

/** One field of an object that `plainToInstance` is filling. */
interface StockTarget {
  /** The new object. Absent where the user's `@Type` has replaced ours, through which it is found. */
  readonly holder: object | undefined;
  readonly key: string;
  readonly field: HeldField;
  readonly shape: Shape;
  /** Whether a `@Transform` is still to run, after which the schema has to. */
  readonly isEarly: boolean;
}

/** What `plainToInstance` puts in the field. */
export function convertForStock({ holder = {}, key, field, shape, isEarly }: StockTarget, given: unknown): unknown {
  const isAnswered = given === undefined || (given === null && (field.nullable || shape.is !== 'standard'));
  const reading = isEarly || isAnswered ? undefined : readInput(given, shape);
  if (reading && !isThenable(reading) && reading.run.count === 0) {
    noteOrigin(holder, key, reading.value, 'schema');
    return reading.value;
  }
  unfinished.set(holder, (unfinished.get(holder) ?? new Map<string, Unfinished>()).set(key, { given, reading }));
  return given;
}

/** What `validate` finds in the field. */
export function checkForStock(value: unknown, { object, property }: ValidationArguments, shape: Shape): StockReading {
  const holder = object as Data;
  const left = unfinished.get(holder)?.get(property);
  if (!left && holdsOutput(holder, property)) {
    const isChecked = originOf(holder, property) === 'schema';
    return readForStock(
      (output, run, depth) => isChecked || checkOutput(output, shape, rootConfig({}), run, depth),
      value,
    );
  }
  const reading = (left && Object.is(left.given, value) && left.reading) || readInput(value, shape);
  return afterReading(reading, (decoded) => {
    // A reading is used once, since its issues are about to get the field's path.
    if (left) unfinished.get(holder)?.set(property, { given: value });
    // What was assigned by hand is checked as input, and stays as it is.
    if (decoded.run.count > 0 || (!left && value !== undefined) || Object.isFrozen(holder)) return decoded;
    setOutput(holder, property, decoded.value);
    unfinished.get(holder)?.delete(property);
    return decoded;
  });
}

function readInput(given: unknown, shape: Shape): StockReading {
  return readForStock((input, run, depth) => {
    const output = slotOf(shape, rootConfig({})).read(input, run, depth);
    if (run.count === 0 || (input !== null && input !== undefined)) return output;
    run.clear();
    return run.refuse('isDefined', input === null ? 'should not be null' : 'is required');
  }, given);
}
