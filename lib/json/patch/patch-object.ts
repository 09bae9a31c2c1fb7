import { type InputField, type InputPlan, isCreated, isUnbuildable, type Tagging } from '../../model/index.js';
import { type AnyClass, classOf, type Data, isInstance, isPlainObject } from '../../support/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { checkField } from '../decode/check.js';
import { checkedConfig } from '../decode/config.js';
import { refuseCreate } from '../decode/create.js';
import { inputPlanOf } from '../decode/read-class.js';
import { tidyIssues } from '../decode/tidy-issues.js';
import { checkKept } from './check-patched.js';
import type { PatchContext } from './context.js';
import { Draft } from './draft.js';
import { preserveClosedAndStates } from './guard-field.js';
import { withFields } from './keep-closed.js';
import { type FieldOutcome, patchField } from './patch-field.js';
import { patchOtherKeys } from './patch-other-keys.js';
import { replaceValue } from './replace.js';

/**
 * Gives a validated copy of an object with a patch's changes to its fields.
 *
 * @param declared - The class whose fields input may write, though the object may be plain or of another class.
 */
export function patchObject(
  current: Data,
  patch: Data,
  declared: AnyClass,
  outer: PatchContext,
  tagging?: Tagging,
): unknown {
  if (isUnbuildable(declared)) return replaceValue(current, patch, { is: 'class', target: declared }, outer);
  // The copy keeps the object's class, and so what that class hides.
  const target = isPlainObject(current) ? declared : classOf(current);
  const { run, depth } = outer;
  run.enter(depth);
  // `create` must only see validated fields.
  const config = isCreated(target) ? checkedConfig(outer.config) : outer.config;
  const context = { ...outer, config };
  const plan = inputPlanOf(declared, config, tagging);
  const { count: mark, failures } = run;
  const draft = new Draft(current, target);
  const outcomes = new Map(plan.fields.map((field) => [field.key, patchField(draft, patch, field, plan, context)]));
  patchOtherKeys(draft, patch, plan, context);

  const own = target === declared ? plan : inputPlanOf(target, config, tagging);
  const whole = target === declared || isInstance(current, declared) ? own : plan;
  const checkBy = ({ fields }: InputPlan): void =>
    fields.forEach((field) => checkPatchedField(field, outcomes.get(field.key) ?? 'left', draft.fields, context, mark));
  if (config.checked) checkBy(whole);
  // Second, so that a rule that both classes have is reported once.
  if (config.checked && whole !== own && run.failures === failures) checkBy(own);
  let patched: unknown = draft.fields;
  try {
    if (run.failures === failures && !run.full && awaitedCount(run) === 0) {
      patched = guardDefaults(draft, current, plan, context);
    }
  } catch (cause) {
    refuseCreate(plan, cause, run);
  }
  if (run.count !== mark) tidyIssues(whole, run, mark);
  return patched;
}

/**
 * Finishes a draft. Where `create` gives a removed field its default, the closed fields and states inside it are kept.
 */
function guardDefaults(draft: Draft, current: Data, plan: InputPlan, context: PatchContext): object {
  const patched = draft.finish() as Data;
  const changes: Data = {};
  for (const field of plan.fields.filter(({ key }) => draft.awaitsDefault(key))) {
    const holder = { [field.key]: patched[field.key] };
    if (preserveClosedAndStates(holder, field, current[field.key], null, context)) Object.assign(changes, holder);
  }
  return Object.keys(changes).length > 0 ? withFields(patched, changes) : patched;
}

function checkPatchedField(
  field: InputField,
  outcome: FieldOutcome,
  object: Data,
  context: PatchContext,
  mark: number,
): void {
  if (outcome === 'read')
    checkField(field, object, { [field.name]: true }, context.config, context.run, context.depth, mark);
  else checkKept(field, object, outcome === 'merged', context, mark);
}
