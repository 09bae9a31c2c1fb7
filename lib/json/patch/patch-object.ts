import { type InputField, type InputPlan, isCreated, isUnbuildable, type Tagging } from '../../model/index.js';
import { type AnyClass, classOf, type Data, isInstance, isPlainObject } from '../../support/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { checkField } from '../decode/check.js';
import { refuseCreate } from '../decode/create.js';
import { inputPlanOf } from '../decode/read-class.js';
import { checkedConfig } from '../decode/config.js';
import { tidyIssues } from '../decode/tidy-issues.js';
import { checkKept } from './check-patched.js';
import { Draft } from './draft.js';
import { guardField } from './guard-field.js';
import { withFields } from './keep-closed.js';
import { type FieldOutcome, patchField } from './patch-field.js';
import { patchOtherKeys } from './patch-other-keys.js';
import type { Place } from './place.js';
import { replaceValue } from './replace.js';

/**
 * Gives a validated copy of an object with a patch's changes to its fields.
 *
 * @param declared - The class whose fields input may write, though the object may be plain or of another class.
 */
export function patchObject(current: Data, patch: Data, declared: AnyClass, outer: Place, tagging?: Tagging): unknown {
  if (isUnbuildable(declared)) return replaceValue(current, patch, { is: 'class', target: declared }, outer);
  // The copy keeps the object's class, and so what that class hides.
  const target = isPlainObject(current) ? declared : classOf(current);
  const { run, depth } = outer;
  run.enter(depth);
  // `create` is promised validated fields.
  const config = isCreated(target) ? checkedConfig(outer.config) : outer.config;
  const place = { ...outer, config };
  const plan = inputPlanOf(declared, config, tagging);
  const { count: mark, failures } = run;
  const draft = new Draft(current, target);
  const outcomes = new Map(plan.fields.map((field) => [field.key, patchField(draft, patch, field, plan, place)]));
  patchOtherKeys(draft, patch, plan, place);

  const own = target === declared ? plan : inputPlanOf(target, config, tagging);
  const whole = target === declared || isInstance(current, declared) ? own : plan;
  const checkBy = ({ fields }: InputPlan): void =>
    fields.forEach((field) => check(field, outcomes.get(field.key) ?? 'left', draft.fields, place, mark));
  if (config.checked) checkBy(whole);
  // Second, so that a rule that both classes have is reported once.
  if (config.checked && whole !== own && run.failures === failures) checkBy(own);
  let patched: unknown = draft.fields;
  try {
    if (run.failures === failures && !run.full && awaitedCount(run) === 0) {
      patched = guardDefaults(draft, current, plan, place);
    }
  } catch (cause) {
    refuseCreate(plan, cause, run);
  }
  if (run.count !== mark) tidyIssues(whole, run, mark);
  return patched;
}

/** Finishes a draft. The defaults that `create` gives the removed fields are held to the same rules as any others. */
function guardDefaults(draft: Draft, current: Data, plan: InputPlan, place: Place): object {
  const patched = draft.finish() as Data;
  const changes: Data = {};
  for (const field of plan.fields.filter(({ key }) => draft.awaitsDefault(key))) {
    const holder = { [field.key]: patched[field.key] };
    if (guardField(holder, field, current[field.key], null, place)) Object.assign(changes, holder);
  }
  return Object.keys(changes).length > 0 ? withFields(patched, changes) : patched;
}

function check(field: InputField, outcome: FieldOutcome, object: Data, place: Place, mark: number): void {
  if (outcome === 'read') checkField(field, object, { [field.name]: true }, place.config, place.run, place.depth, mark);
  else checkKept(field, object, outcome === 'merged', place, mark);
}
