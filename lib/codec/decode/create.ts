import { FieldReads, frozenWithout } from '../../registry/construct.js';
import { handOverInput } from '../../registry/kept-input.js';
import type { InputPlan } from '../plan/input-plan.js';
import type { Data } from '../values.js';
import type { ClassParts } from './read-class.js';
import { rethrowUnlessFromInput, type Run } from './run.js';

/** Whether `create` is offered the unknown keys too. */
export function keepsKeys({ mode }: InputPlan): boolean {
  return mode === 'keep' || mode === 'fallback';
}

/** A stand-in with the class's methods, on which the fields are validated before `create` sees them. */
export function draftOf({ target, tagging }: InputPlan): Data {
  const draft = Object.create(target.prototype) as Data;
  if (tagging && !(tagging.key in draft)) draft[tagging.key] = tagging.tag;
  return draft;
}

/**
 * Hands a valid draft's fields to `create`, and sets those that it did not read.
 *
 * @param failures - The run's failures before the draft was filled.
 */
export function createFrom(
  parts: ClassParts,
  draft: Data,
  input: Data,
  run: Run,
  depth: number,
  failures: number,
): Data {
  const { plan, otherKeys, make } = parts;
  const keeps = keepsKeys(plan);
  if (run.failures !== failures || run.full) {
    if (!keeps) otherKeys.read(draft, input, run, depth);
    return draft;
  }
  const reads = new FieldReads();
  let instance: Data;
  try {
    instance = reads.offer(make, draft);
  } catch (cause) {
    rethrowUnlessFromInput(cause);
    run.refuse('createFailed', `was refused by the create option of ${plan.name}, which threw`, undefined, cause);
    return draft;
  }
  otherKeys.meet(instance);
  for (const { key } of plan.fields) {
    if (reads.keys.includes(key) || !Object.hasOwn(draft, key) || Reflect.set(instance, key, draft[key])) continue;
    if (Object.isFrozen(instance) && instance[key] !== draft[key]) throw frozenWithout(plan.target, key);
  }
  if (otherKeys.wantsInput) otherKeys.read(instance, input, run, depth, keeps ? new Set(reads.keys) : undefined);
  if (keeps) handOverInput(draft, instance);
  return instance;
}
