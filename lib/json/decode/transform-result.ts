import { isDeepStrictEqual } from 'node:util';
import type { DecodeRun } from '../../codec-runtime/index.js';
import {
  type Collection,
  collections,
  factoryOf,
  type InputField,
  type InputPlan,
  isCreated,
  originOf,
  type Shape,
} from '../../model/index.js';
import { classOf, type Data, isObject, isPlainObject } from '../../support/index.js';
import type { DecodeConfig } from './config.js';
import { contentConfig } from './read-field.js';
import { slotOf } from './read-shape.js';
import { checkAsInput, fillFromSchema, holdsOutput } from './standard-field.js';

// A `@Transform` may hand on the client's data in any form: as plain objects, or as instances with every key copied.

/**
 * Builds the plain data in a value as a shape says, and leaves alone what is built already. No validator runs yet.
 *
 * @param isExact - Whether scalars and collections are converted too, not only objects.
 */
export function buildRest(
  value: unknown,
  shape: Shape,
  config: DecodeConfig,
  run: DecodeRun,
  depth: number,
  isExact: boolean,
): unknown {
  if (value === null || value === undefined || shape.is === 'any' || shape.is === 'computed') return value;
  const read = (): unknown => slotOf(shape, config).read(value, run, depth);
  if (shape.is === 'scalar') return isExact && !shape.scalar.is(value) ? read() : value;
  run.enter(depth);
  const declared = 'element' in shape ? collections[shape.is] : undefined;
  const found = collectionHolding(value, declared?.isKeyed ?? false);
  if (!found) {
    if ('element' in shape) return isExact ? read() : buildRest(value, shape.element, config, run, depth, false);
    const isBuilt = isObject(value) ? !isPlainObject(value) : !isExact;
    return isBuilt ? value : read();
  }
  if (isExact && found.isKeyed !== declared?.isKeyed) return read();
  const element = 'element' in shape ? shape.element : shape;
  const wanted =
    declared && found.isKeyed === declared.isKeyed && (isExact || found.name === 'record') ? declared : found;
  const result: unknown = wanted.create();
  let isChanged = wanted !== found;
  for (const [key, member] of found.entries(value)) {
    const mark = run.count;
    const built = buildRest(member, element, config, run, depth + 1, isExact);
    wanted.add(result, key, built);
    isChanged ||= built !== member;
    if (run.nest(mark, found.isKeyed ? String(key) : (key as number))) break;
  }
  return isChanged ? result : value;
}

/** The collection that a value is. A plain object is one only where that is expected. */
export function collectionHolding(value: unknown, takesRecord: boolean): Collection | undefined {
  if (Array.isArray(value)) return collections.array;
  if (isPlainObject(value)) return takesRecord ? collections.record : undefined;
  const isIterable = isObject(value) && Symbol.iterator in value;
  return isIterable ? [collections.set, collections.map].find(({ is }) => is(value)) : undefined;
}

/** Builds the plain data that stands in the nested fields of an instance. */
export function buildFields(
  instance: Data,
  plan: InputPlan,
  config: DecodeConfig,
  run: DecodeRun,
  depth: number,
): void {
  for (const field of plan.fields) {
    if (field.hasSchema) {
      convertField(instance, field, config, run, depth);
      continue;
    }
    if (!(field.nested || field.isHeld) || !Object.hasOwn(instance, field.key)) continue;
    const value = instance[field.key];
    const shape =
      field.shape.is === 'computed'
        ? field.shape.shapeFor({ newObject: instance, object: instance, property: field.key })
        : field.shape;
    const mark = run.count;
    const built = buildRest(value, shape, contentConfig(field, config, false), run, depth + 1, field.isHeld);
    if (built !== value && !Reflect.set(instance, field.key, built))
      run.refuse('isInstance', 'is plain data in a frozen object');
    run.nest(mark, field.name);
  }
}

/** Runs the schema of a field that may still hold input. */
function convertField(instance: Data, field: InputField, config: DecodeConfig, run: DecodeRun, depth: number): void {
  const { key, shape, excused } = field;
  if (originOf(instance, key) === 'schema' || !field.writable) return;
  const mark = run.count;
  if (holdsOutput(instance, key)) {
    // A transform may have handed the client's data to `make`, which checks nothing.
    if (!excused.includes(instance[key]) && !holdsDefault(instance, key))
      checkAsInput(instance[key], shape, config, run, depth + 1);
  } else if (Object.isFrozen(instance)) run.refuse('isInstance', 'is plain data in a frozen object');
  else fillFromSchema(field, instance, instance[field.key], config, run, depth + 1);
  run.nest(mark, field.name);
}

/** Compares with a new instance and not the trial one, whose `new Date()` would be old by now. */
function holdsDefault(instance: Data, key: string): boolean {
  const target = classOf(instance);
  return !isCreated(target) && isDeepStrictEqual(instance[key], (factoryOf(target)({}) as Data)[key]);
}
