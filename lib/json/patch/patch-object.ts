import { type InputField, type InputPlan, isCreated, isUnbuildable, type Tagging } from '../../model/index.js';
import { type AnyClass, classOf, type Data, isInstance, isPlainObject } from '../../support/index.js';
import { awaitedCount } from '../decode/async-schemas.js';
import { checkField } from '../decode/check.js';
import { refuseCreate } from '../decode/create.js';
import { planIn } from '../decode/read-class.js';
import { scopeOf } from '../decode/scope.js';
import { tidyFindings } from '../decode/tidy-findings.js';
import { Draft } from './draft.js';
import { readAsNew } from './new-value.js';
import { type FieldOutcome, patchField } from './patch-field.js';
import { patchOtherKeys } from './patch-other-keys.js';
import type { Place } from './place.js';

/**
 * Gives a validated copy of an object with a patch's changes to its fields.
 *
 * @param declared - The class whose fields input may write, though the object may be plain or of another class.
 */
export function patchObject(current: Data, patch: Data, declared: AnyClass, outer: Place, tagging?: Tagging): unknown {
  if (isUnbuildable(declared)) return readAsNew(patch, { is: 'class', target: declared }, outer);
  // The copy keeps the object's class, and so what that class hides.
  const target = isPlainObject(current) ? declared : classOf(current);
  const { run, depth } = outer;
  run.enter(depth);
  // `create` is promised validated fields.
  const scope = isCreated(target) ? scopeOf({ ...outer.scope, checked: true }) : outer.scope;
  const place = { scope, run, depth };
  const plan = planIn(declared, scope, tagging);
  const { count: mark, failures } = run;
  const draft = new Draft(current, target);
  const outcomes = new Map(plan.fields.map((field) => [field.key, patchField(draft, patch, field, plan, place)]));
  patchOtherKeys(draft, patch, plan, place);

  const own = target === declared ? plan : planIn(target, scope, tagging);
  const whole = target === declared || isInstance(current, declared) ? own : plan;
  const checkBy = ({ fields }: InputPlan): void =>
    fields.forEach((field) => check(field, outcomes.get(field.key) ?? 'left', draft.fields, place, mark));
  if (scope.checked) checkBy(whole);
  // Second, so that a rule that both classes have is reported once.
  if (scope.checked && whole !== own && run.failures === failures) checkBy(own);
  let patched: unknown = draft.fields;
  try {
    if (run.failures === failures && !run.full && awaitedCount(run) === 0) patched = draft.finish();
  } catch (cause) {
    refuseCreate(plan, cause, run);
  }
  if (run.count !== mark) tidyFindings(whole, run, mark);
  return patched;
}

function check(
  field: InputField,
  outcome: FieldOutcome,
  object: Data,
  { scope, run, depth }: Place,
  mark: number,
): void {
  // `decode` strips what a transform gives. Here that would strip the parts that are shared with the original.
  const asChecked = outcome === 'read' ? field : { ...field, transforms: [] };
  checkField(asChecked, object, outcome === 'left' ? undefined : { [field.name]: true }, scope, run, depth, mark);
}
