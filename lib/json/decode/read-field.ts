import { type DecodeRun, rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import { holdsObjects, type InputField, leafOf } from '../../model/index.js';
import { type Data, DecodeError, isData, isObject, readKey } from '../../support/index.js';
import { awaitedCount } from './async-schemas.js';
import { type DecodeConfig, decodeConfigOf, type Slot } from './config.js';
import { readPlain } from './read-plain.js';
import { slotOf } from './read-shape.js';
import { copyOutput, fillFromSchema, holdsOutput, transformForSchema } from './standard-field.js';
import { buildRest } from './transform-result.js';
import { type FieldInput, noteRawResult, transformObjects } from './transforms/transform-objects.js';

/** Carries one field from an input to an instance. */
export interface FieldReader {
  readonly field: InputField;
  /** The config of the field's content. */
  readonly config: DecodeConfig;
  /** Reads the field's content. */
  readonly slot: Slot;
  /** `depth` is that of the input. A field that the input lacks keeps its default. */
  readonly write: (instance: Data, input: Data, run: DecodeRun, depth: number) => void;
}

/** The config in which the content of a field is read. */
export function contentConfig(
  field: InputField,
  outer: DecodeConfig,
  isChecked: boolean,
  forTransform = false,
): DecodeConfig {
  return decodeConfigOf({
    ...outer,
    policy: outer.policy.inside(field),
    mode: outer.policy.keyModeInside(field, isChecked, outer.mode, outer.override),
    checked: isChecked,
    forTransform: forTransform || outer.forTransform,
  });
}

/** What an input has for a field, under either of its keys. */
export function givenIn(input: Data, { name, otherName }: InputField): unknown {
  const named = readKey(input, name);
  return named === undefined && otherName !== undefined ? readKey(input, otherName) : named;
}

/** Makes the reader of one field. */
export function fieldReader(field: InputField, outer: DecodeConfig): FieldReader {
  const { key, name, shape, transforms } = field;
  const config = contentConfig(field, outer, outer.checked && field.nested && field.direct, transforms.length > 0);
  const slot = slotOf(shape, config);
  const runsWhenAbsent = field.exposed && transforms.length > 0;
  const setsUndefined = outer.pipe?.transformer.exposeUnsetFields !== false;

  const writeDirectly: FieldReader['write'] = (instance, input, run, depth) => {
    const given = input[name];
    if (given === undefined) return;
    const mark = run.count;
    instance[key] = given === null ? given : slot.read(given, run, depth + 1);
    if (run.count !== mark) run.nest(mark, name);
  };

  const writeThroughUserCode: FieldReader['write'] = (instance, input, run, depth) => {
    const given = givenIn(input, field);
    if (!field.writable || (given === undefined && !runsWhenAbsent)) return;
    const mark = run.count;
    try {
      const help = { newObject: instance, object: input, property: key };
      const actual = shape.is === 'computed' ? shape.shapeFor(help) : shape;
      const source = { field, shape: actual, config, input, given };
      const awaited = awaitedCount(run);
      const value =
        transforms.length > 0 && holdsObjects(actual)
          ? transformObjects(source, run, depth + 1)
          : transformValue(source, actual === shape ? slot : slotOf(actual, config), run, depth + 1);
      // A setter must not see a value that still lacks a schema's output.
      if (awaitedCount(run) !== awaited) return void run.nest(mark, name);
      if (value !== undefined || (given !== undefined && setsUndefined)) instance[key] = value;
    } catch (cause) {
      rethrowUnlessFromInput(cause);
      refuseThrown(field, cause, run);
    }
    run.nest(mark, name);
  };

  const writeThroughSchema: FieldReader['write'] = (instance, input, run, depth) => {
    if (!field.writable || run.full) return;
    const mark = run.count;
    try {
      if (holdsOutput(input, key)) copyOutput(field, input, instance, config, run, depth + 1);
      else {
        const given = transformForSchema(field, givenIn(input, field), input, run, depth + 1);
        fillFromSchema(field, instance, given, config, run, depth + 1);
      }
    } catch (cause) {
      rethrowUnlessFromInput(cause);
      refuseThrown(field, cause, run);
    }
    run.nest(mark, name);
  };

  const write = field.direct ? writeDirectly : field.hasSchema ? writeThroughSchema : writeThroughUserCode;
  return { field, config, slot, write };
}

/** Reads a field, runs the transforms that it may have, and builds what they give. */
function transformValue(source: FieldInput, slot: Slot, run: DecodeRun, depth: number): unknown {
  const { field, shape, config, input, given } = source;
  const { count: mark, failures } = run;
  const read = given === null || given === undefined ? given : slot.read(given, run, depth);
  const hasFailed = run.failures !== failures;
  if (field.transforms.length === 0 || (hasFailed && isData(given) && !field.isHeld)) return read;
  // The transform may exist to repair such input, as by parsing JSON text. So it gets the raw input, and the issues are
  // withdrawn.
  const withdrawn = hasFailed ? run.withdraw(mark) : [];
  const handed = hasFailed ? readPlain(given, run, depth) : read;
  const apply = (first: unknown): unknown =>
    field.transforms.reduce((value, transform) => transform(value, input), first);
  const cast = handed === given ? stockCastOf(field, given) : handed;
  const isCastOpen = !Object.is(cast, handed);
  let value = handed;
  let hasThrown = false;
  try {
    value = apply(handed);
  } catch (error) {
    rethrowUnlessFromInput(error);
    // A TypeError says only that the transform expected the converted value.
    if ((error as Error | undefined)?.name !== 'TypeError' || !(hasFailed || isCastOpen)) throw error;
    hasThrown = true;
  }
  if (isCastOpen && value === handed) return apply(cast);
  // The transform did not repair it, so the issues stand. In a held field, it may have changed an object in place.
  if (hasFailed && value === handed && (hasThrown || !field.isHeld || !isObject(value))) {
    for (const issue of withdrawn) run.add(issue);
    return read;
  }
  if (field.nested && leafOf(shape).is === 'any') noteRawResult(source, value, run);
  const isBuilt = hasFailed || config.policy.buildsTransformResult(field);
  const isExact = field.isHeld || (hasFailed && typeof value === 'string');
  return isBuilt ? buildRest(value, shape, config, run, depth, isExact) : value;
}

/** What class-transformer would have handed a DTO's transform in place of a primitive. */
function stockCastOf({ stockScalar }: InputField, given: unknown): unknown {
  if (!stockScalar || isObject(given) || given === null || given === undefined) return given;
  return (typeof given === 'string' ? stockScalar.fromText?.(given) : undefined) ?? stockScalar.cast?.(given);
}

/** Reports what the user's code threw on the way into a field. */
export function refuseThrown({ isSecret }: InputField, cause: unknown, run: DecodeRun): void {
  // A transform that calls `parse` or `decode` throws a `DecodeError`, whose issues are passed on.
  const inner = cause instanceof DecodeError ? cause.issues : [];
  for (const { path, code, message } of inner) run.add({ path: [...path].reverse(), code, message, cause });
  if (inner.length > 0) return;
  const message = 'could not be converted: its @Transform, @Type or setter threw';
  run.refuse('transformFailed', message, undefined, isSecret ? undefined : cause);
}
