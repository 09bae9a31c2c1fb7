import { isDeepStrictEqual, types } from 'node:util';
import {
  collections,
  factoryOf,
  type InputField,
  type InputPlan,
  isCreated,
  isUnbuildable,
  originOf,
  type Shape,
  wireName,
} from '../../model/index.js';
import { nearestVariant } from '../../registry/index.js';
import {
  type Class,
  classOf,
  type Data,
  findProperty,
  isData,
  isObject,
  isPlainObject,
  type Run,
} from '../../support/index.js';
import { refuseKey, refuseUndecorated } from './other-keys.js';
import { contentScope } from './read-field.js';
import { slotOf } from './read-shape.js';
import type { Scope } from './scope.js';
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
  scope: Scope,
  run: Run,
  depth: number,
  isExact: boolean,
): unknown {
  if (value === null || value === undefined || shape.is === 'any' || shape.is === 'computed') return value;
  const read = (): unknown => slotOf(shape, scope).read(value, run, depth);
  if (shape.is === 'scalar') return isExact && !shape.scalar.is(value) ? read() : value;
  run.enter(depth);
  const declared = 'element' in shape ? collections[shape.is] : undefined;
  const found = Object.values(collections).find(
    ({ name, is }) => is(value) && (name !== 'record' || declared?.isKeyed),
  );
  if (!found) {
    if ('element' in shape) return isExact ? read() : buildRest(value, shape.element, scope, run, depth, false);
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
    const built = buildRest(member, element, scope, run, depth + 1, isExact);
    wanted.add(result, key, built);
    isChanged ||= built !== member;
    if (run.nest(mark, found.isKeyed ? String(key) : (key as number))) break;
  }
  return isChanged ? result : value;
}

/** Builds the plain data that stands in the nested fields of an instance. */
export function buildFields(instance: Data, plan: InputPlan, scope: Scope, run: Run, depth: number): void {
  for (const field of plan.fields) {
    if (field.hasSchema) {
      convertField(instance, field, scope, run, depth);
      continue;
    }
    if (!(field.nested || field.isHeld) || !Object.hasOwn(instance, field.key)) continue;
    const held = instance[field.key];
    const shape =
      field.shape.is === 'computed'
        ? field.shape.shapeFor({ newObject: instance, object: instance, property: field.key })
        : field.shape;
    const mark = run.count;
    const built = buildRest(held, shape, contentScope(field, scope, false), run, depth + 1, field.isHeld);
    if (built !== held && !Reflect.set(instance, field.key, built))
      run.refuse('isInstance', 'is plain data in a frozen object');
    run.nest(mark, field.name);
  }
}

/** Runs the schema of a field that may still hold input. */
function convertField(instance: Data, field: InputField, scope: Scope, run: Run, depth: number): void {
  const { key, shape, excused } = field;
  if (originOf(instance, key) === 'schema' || !field.writable) return;
  const mark = run.count;
  if (holdsOutput(instance, key)) {
    // A transform may have handed the client's data to `make`, which checks nothing.
    if (!excused.includes(instance[key]) && !holdsDefault(instance, key))
      checkAsInput(instance[key], shape, scope, run, depth + 1);
  } else if (Object.isFrozen(instance)) run.refuse('isInstance', 'is plain data in a frozen object');
  else fillFromSchema(field, instance, instance[field.key], scope, run, depth + 1);
  run.nest(mark, field.name);
}

function holdsDefault(instance: Data, key: string): boolean {
  const target = classOf(instance);
  return !isCreated(target) && isDeepStrictEqual(instance[key], (factoryOf(target)({}) as Data)[key]);
}

/** Strips or refuses the keys of an instance that input could not have set, had it been read here. */
export function dropOtherKeys(instance: Data, plan: InputPlan, run: Run): void {
  const { target, mode, fields, tagging, settings } = plan;
  // What a `create` sets, and the insides of a class such as Decimal, are not input.
  const isOpaque = nearestVariant(target) ? isCreated(target) : isUnbuildable(target) && fields.length === 0;
  if (mode === 'keep' || mode === 'fallback' || isOpaque) return;
  const others = Object.keys(instance).filter(
    (key) => key !== tagging?.key && !fields.some((field) => field.key === key) && !isSetBySetter(plan, key),
  );
  const fresh = others.length > 0 ? freshInstance(plan) : {};
  for (const key of others) {
    const isDeclared = Object.hasOwn(fresh, key);
    if (isDeclared && (typeof instance[key] === 'function' || isDeepStrictEqual(instance[key], fresh[key]))) continue;
    if (settings.isDto && mode === 'reject' && !isDeclared) {
      refuseKey(key, run);
      continue;
    }
    const wasUndone = isDeclared ? Reflect.set(instance, key, fresh[key]) : Reflect.deleteProperty(instance, key);
    // A default such as a fresh id differs whether or not anything changed it.
    const varies = isDeclared && (types.isDate(fresh[key]) || !isDeepStrictEqual(fresh[key], freshInstance(plan)[key]));
    if (varies && wasUndone) continue;
    if (isDeclared && !settings.isDto && !plan.isClosed(key))
      refuseUndecorated(plan, key, wireName(key, settings.naming), run);
    else if (mode === 'reject' || !wasUndone) refuseKey(key, run);
  }
}

function freshInstance({ target }: InputPlan): Data {
  try {
    const fresh = new (target as Class)();
    return isData(fresh) ? fresh : {};
  } catch {
    // Without its arguments it shows no defaults, and so has only its validated fields.
    return {};
  }
}

/** Whether a key is where the setter of a validated field keeps its value. */
function isSetBySetter({ target, fields }: InputPlan, key: string): boolean {
  return fields.some((field) => {
    const setter = findProperty(target.prototype, field.key)?.set;
    return setter !== undefined && [...String(setter).matchAll(/\bthis\.([\w$]+)/g)].some(([, name]) => name === key);
  });
}
