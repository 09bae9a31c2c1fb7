import { types } from 'node:util';
import { type DecodeRun, planOnce } from '../../codec-runtime/index.js';
import {
  collections,
  type CollectionShape,
  inlineTagging,
  type InputField,
  type InputPlan,
  namingOf,
  OWN_READING,
  planInput,
  type Shape,
  taggingOf,
  typeUnknown,
} from '../../model/index.js';
import { findEntry } from '../../registry/index.js';
import { type AnyClass, classOf, type Data, describe, isData, isPlainObject } from '../../support/index.js';
import { checkField } from './check.js';
import { type DecodeConfig, decodeConfigOf } from './config.js';
import { keyModeOf } from './kinds/read-variant.js';
import { slotOf } from './read-shape.js';
import { refusePrimitive, tidyIssues } from './tidy-issues.js';
import { buildFields, collectionHolding } from './transform-result.js';
import { dropOtherKeys } from './transforms/closed-keys.js';
import { transformStateOf } from './transforms/transform-state.js';

const MOST_EARLY_PASSES = 2;

/** What stays the same throughout the content of one field. */
interface CheckContext {
  readonly config: DecodeConfig;
  readonly run: DecodeRun;
  /** Absent at the root, which must be exactly what its shape says. */
  readonly field?: InputField;
  /** Whether instances are still to lose their unknown keys. */
  readonly isRaw: boolean;
}

/** Validates what was not checked while it was read: a default, a stored value, or a user's own object. */
export function checkBuilt(value: unknown, shape: Shape, config: DecodeConfig, run: DecodeRun, depth: number): void {
  checkValue(value, shape, { config, run, isRaw: false }, depth);
}

/** Validates the content of a field, or a part of it. */
export function checkValue(value: unknown, shape: Shape, context: CheckContext, depth: number): void {
  const { run, field } = context;
  // `@ValidateNested` validates whatever is in the field. A held field must have exactly its declared type.
  const isExact = field?.isHeld ?? true;
  if (shape.is === 'scalar') {
    const { is, isValid, code, type } = shape.scalar;
    if (isExact && !(is(value) && isValid?.(value) !== false))
      run.refuse(code, `must be a valid ${type.name}, but is ${describe(value)}`);
    return;
  }
  if (shape.is === 'standard' || (isExact && shape.is === 'any')) return;
  run.enter(depth);
  const members = isExact || shape.is === 'kind' ? declaredMembers(value, shape) : anyMembers(value, shape);
  if (members) {
    const { element = shape, nullableElements } = shape as Partial<CollectionShape>;
    for (const [key, member] of members) {
      if (member === null && nullableElements) continue;
      const mark = run.count;
      checkValue(member, element, context, depth + 1);
      if (run.nest(mark, typeof key === 'number' && !types.isMap(value) ? key : String(key))) break;
    }
  } else if (shape.is === 'kind' && !isVariantOf(shape, value)) {
    run.refuse('isInstance', `must be a variant of ${shape.only?.name ?? shape.table.name}, but is ${describe(value)}`);
  } else if ('element' in shape && (isExact || shape.element.is === 'kind')) {
    run.refuse(
      shape.is === 'array' ? 'isArray' : 'isObject',
      `must be ${shape.is === 'array' ? 'an' : 'a'} ${shape.is}`,
    );
  } else if (!isData(value)) {
    refusePrimitive(value, run);
  } else if (!isPlainObject(value)) {
    checkInstance(value, 'element' in shape ? shape.element : shape, context, depth);
  } else if (isExact) {
    slotOf(shape, decodeConfigOf({ ...context.config, mode: 'keep', checked: true, policy: OWN_READING })).read(
      value,
      run,
      depth,
    );
  } else if (context.isRaw && field && context.config.mode !== 'keep' && shape.is !== 'computed') {
    throw typeUnknown(field.where);
  }
}

function checkInstance(
  instance: Data,
  shape: Shape,
  { config: outer, run, field, isRaw }: CheckContext,
  depth: number,
): void {
  const policy = field ? outer.policy.inside(field) : outer.policy;
  const inner = policy === outer.policy ? outer : decodeConfigOf({ ...outer, policy });
  const plan = planOfBuilt(instance, shape, inner);
  if (plan.isUnknown) return refuseUnknownValue(run);
  const config = plan.settings as DecodeConfig;
  const { count: mark, failures } = run;
  // Untagged variants and `create` validate early, so each enclosing level would validate this instance again. It is
  // done twice at most, since the parent's transform may change it, and once more in the final check.
  const passes = config.checksEarly ? transformStateOf(run).earlyPasses : undefined;
  const passed = passes?.get(instance) ?? 0;
  if (passed >= MOST_EARLY_PASSES) return;
  if (isRaw) {
    dropOtherKeys(instance, plan, run);
    buildFields(instance, plan, config, run, depth);
  }
  for (const own of plan.fields) checkField(own, instance, undefined, config, run, depth, mark, isRaw);
  if (run.failures === failures && !run.full) passes?.set(instance, passed + 1);
  if (run.count !== mark) tidyIssues(plan, run, mark);
}

/** Reports an object whose class has no validators, in the words of class-validator's `forbidUnknownValues`. */
export function refuseUnknownValue(run: DecodeRun): void {
  run.add({ path: [], code: 'unknownValue', message: 'an unknown value was passed to the validate function' });
}

function isVariantOf({ table, only }: Shape & { is: 'kind' }, value: unknown): boolean {
  const entry = findEntry(table, value);
  return entry !== undefined && (!only || entry === only);
}

type Members = Iterable<readonly [unknown, unknown]> | undefined;

function declaredMembers(value: unknown, shape: Shape): Members {
  return 'element' in shape && collections[shape.is].is(value) ? collections[shape.is].entries(value) : undefined;
}

function anyMembers(value: unknown, shape: Shape): Members {
  return collectionHolding(value, shape.is === 'record')?.entries(value);
}

const plans = new WeakMap<DecodeConfig, WeakMap<object, () => InputPlan>>();

function planOfBuilt(instance: Data, shape: Shape, config: DecodeConfig): InputPlan {
  const target: AnyClass = classOf(instance);
  const entry = shape.is === 'kind' ? findEntry(shape.table, instance) : undefined;
  const byClass = plans.get(config) ?? new WeakMap<object, () => InputPlan>();
  plans.set(config, byClass);
  if (shape.is === 'subtypes') {
    const tag = [...shape.classes].find(([, subtype]) => subtype === target)?.[0];
    return planInput(target, config, inlineTagging(shape.property, tag));
  }
  const key = entry?.variant === target ? entry : target;
  let plan = byClass.get(key);
  if (!plan) {
    const own =
      entry &&
      decodeConfigOf({
        ...config,
        mode: keyModeOf(entry, config.override),
        naming: namingOf(entry),
        policy: OWN_READING,
      });
    byClass.set(
      key,
      (plan = planOnce(config.groups, () => planInput(target, own ?? config, entry && taggingOf(entry)))),
    );
  }
  return plan();
}
