import { type DecodeRun, rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import { FieldReads, frozenWithout, handOverInput, handOverOrigins, type InputPlan } from '../../model/index.js';
import type { Data } from '../../support/index.js';
import { awaitedCount } from './async-schemas.js';
import type { ClassParts } from './read-class.js';

/** Whether `create` is offered the unknown keys too. */
export function keepsKeys({ mode }: InputPlan): boolean {
  return mode === 'keep' || mode === 'fallback';
}

/** An object with the class's prototype, on which the fields are validated before `create` sees them. */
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
  run: DecodeRun,
  depth: number,
  failures: number,
): Data {
  const { plan, otherKeys, make } = parts;
  const keeps = keepsKeys(plan);
  if (run.failures !== failures || run.full || awaitedCount(run) > 0) {
    if (!keeps) otherKeys.read(draft, input, run, depth);
    return draft;
  }
  const reads = new FieldReads();
  let instance: Data;
  try {
    instance = reads.offer(make, draft);
  } catch (cause) {
    refuseCreate(plan, cause, run);
    return draft;
  }
  otherKeys.inspectInstance(instance);
  for (const { key } of plan.fields) if (!reads.keys.includes(key)) setUnread(plan, instance, draft, key);
  if (otherKeys.wantsInput) otherKeys.read(instance, input, run, depth, keeps ? new Set(reads.keys) : undefined);
  if (keeps) handOverInput(draft, instance);
  else handOverOrigins(draft, instance);
  return instance;
}

/** Reports what `create` threw, if the input can be the cause. */
export function refuseCreate({ name }: InputPlan, cause: unknown, run: DecodeRun): void {
  rethrowUnlessFromInput(cause);
  run.refuse('createFailed', `was refused by the create option of ${name}, which threw`, undefined, cause);
}

/** Gives an instance a field of its draft that `create` did not read. */
export function setUnread({ target }: InputPlan, instance: Data, draft: Data, key: string): void {
  if (!Object.hasOwn(draft, key) || Reflect.set(instance, key, draft[key])) return;
  if (Object.isFrozen(instance) && instance[key] !== draft[key]) throw frozenWithout(target, key);
}
