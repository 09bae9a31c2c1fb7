import type { DecodeRun } from '../../codec-runtime/index.js';
import {
  fieldValueOf,
  type InputField,
  leafOf,
  noteOrigin,
  originOf,
  type Shape,
  takesItsOutput,
} from '../../model/index.js';
import { type Data, isBehaviour } from '../../support/index.js';
import { awaitedCount } from './async-schemas.js';
import type { DecodeConfig } from './config.js';
import { readPlain } from './read-plain.js';
import { slotOf } from './read-shape.js';
import { maskSchemaMessages } from './read-standard.js';

// A field that a Standard Schema describes. In each function, `depth` is that of the field's value.

/** What a field's transforms make of its input. They come first, so that the field holds what its schema gave. */
export function transformForSchema(
  field: InputField,
  given: unknown,
  input: Data,
  run: DecodeRun,
  depth: number,
): unknown {
  if (field.transforms.length === 0 || (given === undefined && !field.exposed)) return given;
  return field.transforms.reduce((value, transform) => transform(value, input), readPlain(given, run, depth));
}

/** Sets a field to its schema's output for a value. Its options and its class's default come before the schema. */
export function fillFromSchema(
  field: InputField,
  holder: Data,
  value: unknown,
  config: DecodeConfig,
  run: DecodeRun,
  depth: number,
): void {
  const { key, shape, excused } = field;
  const isEmpty = value === null || value === undefined;
  const initial = value === undefined ? fieldValueOf(holder, key) : undefined;
  if (initial !== undefined) return noteOrigin(holder, key, initial, 'code');
  if (isEmpty && (shape.is !== 'standard' || excused.includes(value))) {
    if (value === null) holder[key] = value;
    return;
  }
  const [mark, awaited] = [run.count, awaitedCount(run)];
  const output = slotOf(shape, config).read(value, run, depth);
  if (awaitedCount(run) !== awaited) return;
  if (run.count === mark) return setOutput(holder, key, output);
  // Validators get to see bad input, and a setter does not.
  if (!isEmpty) return void (isBehaviour(holder, key) || Reflect.set(holder, key, output));
  // The field's `isDefined` rule reports a missing value instead, since `@ValidateIf` may switch that off.
  run.withdraw(mark);
  if (value === null) holder[key] = value;
  noteOrigin(holder, key, fieldValueOf(holder, key), 'refused');
}

/** Sets a field to what its schema gave. */
export function setOutput(holder: Data, key: string, output: unknown): void {
  if (output !== undefined || fieldValueOf(holder, key) !== undefined) holder[key] = output;
  noteOrigin(holder, key, fieldValueOf(holder, key), 'schema');
}

/** Whether a field holds what its schema gave, or what code put there instead. Neither is input. */
export function holdsOutput(holder: Data, key: string): boolean {
  const origin = originOf(holder, key);
  return origin === 'schema' || (origin === 'code' && fieldValueOf(holder, key) !== undefined);
}

/** Carries an output over from an instance that is given as input. */
export function copyOutput(
  field: InputField,
  from: Data,
  to: Data,
  config: DecodeConfig,
  run: DecodeRun,
  depth: number,
): void {
  const { key, shape, excused } = field;
  const origin = originOf(from, key) ?? 'code';
  if (origin !== 'schema' && !excused.includes(from[key])) checkOutput(from[key], shape, config, run, depth);
  if (from[key] !== undefined) to[key] = readPlain(from[key], run, depth);
  noteOrigin(to, key, to[key], origin);
}

/** Validates a value that code has put in place of a schema's output, if the schema accepts its own output. */
export function checkOutput(value: unknown, shape: Shape, config: DecodeConfig, run: DecodeRun, depth: number): void {
  const leaf = leafOf(shape);
  if (leaf.is === 'standard' && takesItsOutput(leaf.standard)) checkAsInput(value, shape, config, run, depth);
}

/** Validates a value with its schema, and discards the output. */
export function checkAsInput(value: unknown, shape: Shape, config: DecodeConfig, run: DecodeRun, depth: number): void {
  const mark = run.count;
  slotOf(shape, config).read(value, run, depth);
  maskSchemaMessages(run, mark);
}
