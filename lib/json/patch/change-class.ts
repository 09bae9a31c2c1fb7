import type { DecodeRun } from '../../codec-runtime/index.js';
import {
  declaredKeysOf,
  factoryOf,
  fieldValueOf,
  type InputField,
  type InputPlan,
  isCreated,
  strayKeysOf,
} from '../../model/index.js';
import { classOf, type Data, readKey } from '../../support/index.js';
import { checkField } from '../decode/check.js';
import { checkedConfig, type DecodeConfig } from '../decode/config.js';
import { createFrom, draftOf, keepsKeys } from '../decode/create.js';
import { OtherKeys, refuseKey } from '../decode/other-keys.js';
import { inputPlanOf } from '../decode/read-class.js';
import { type FieldReader, fieldReader, givenIn } from '../decode/read-field.js';
import { tidyIssues } from '../decode/tidy-issues.js';
import { checkKept, stripField } from './check-patched.js';
import { type PatchContext, transformInputFor } from './context.js';
import { preserveClosedAndStates } from './guard-field.js';
import { carryKeyMetadata, inheritedFields, inheritsKey, isOpenToInput } from './inherited.js';
import { withFields } from './keep-closed.js';
import { checkStates, statesIn } from './states.js';

/** The old value, the input plan of its class, and that of the new class. */
interface ClassChange {
  readonly old: Data;
  readonly from: InputPlan;
  readonly to: InputPlan;
}

/**
 * Decodes an object of another class in the place of a value. It starts with the closed fields and the states that both
 * classes inherit, so that validators and `create` see them.
 */
export function changeClass(given: Data, { old, from, to }: ClassChange, outerContext: PatchContext): Data {
  const { run, depth } = outerContext;
  run.enter(depth);
  const creates = isCreated(to.target);
  const outer = to.settings as DecodeConfig;
  // `create` must only see validated fields.
  const config = creates ? checkedConfig(outer) : outer;
  const plan = inputPlanOf(to.target, config, to.tagging);
  const change = { old, from, to: plan };
  const context = { ...outerContext, config };
  const { count: mark, failures } = run;
  const filled = creates ? draftOf(plan) : (factoryOf(plan.target)({}) as Data);
  const inherited = inheritedFields(old, from, plan, creates ? undefined : filled);
  const input = withoutUnguarded(given, inherited, change, run);
  for (const { key, shape, writable } of plan.fields) {
    if (writable && isInheritedByBoth(key, change) && statesIn(fieldValueOf(old, key), shape).length > 0)
      inherited[key] = old[key];
  }
  for (const field of plan.fields)
    if (field.writable && givenIn(input, field) !== undefined) delete inherited[field.key];
  for (const [key, value] of Object.entries(inherited)) Reflect.set(filled, key, value);
  carryKeyMetadata(old, filled, Object.keys(inherited), from);
  const otherKeys = new OtherKeys(plan, creates);
  if (!creates) otherKeys.inspectInstance(filled);

  const readers = plan.fields.map((field) => fieldReader(field, config));
  const holdsOld = readers.map(
    (reader) => Object.hasOwn(inherited, reader.field.key) || decodeNewField(filled, input, reader, change, context),
  );
  if (!creates || keepsKeys(plan)) otherKeys.read(filled, input, run, depth);
  for (const [index, field] of plan.fields.entries()) {
    if (holdsOld[index] && config.checked) checkKept(field, filled, false, context, mark);
    else if (config.checked) checkField(field, filled, input, config, run, depth, mark);
    else if (!holdsOld[index] && run.failures === failures) stripField(field, filled, context);
  }
  const make = (fields: Data): Data =>
    withInheritedFields(factoryOf(plan.target)(fields) as Data, filled, change, context);
  const parts = { plan, config, fields: readers, otherKeys, creates, make };
  const instance = creates ? createFrom(parts, filled, input, run, depth, failures) : filled;
  if (run.count !== mark) tidyIssues(plan, run, mark);
  return instance;
}

/** Reads one field, and tells whether it now holds parts of the old value. */
function decodeNewField(
  filled: Data,
  input: Data,
  { field, write }: FieldReader,
  change: ClassChange,
  context: PatchContext,
): boolean {
  const { failures } = context.run;
  write(filled, transformInputFor(input, field, change.to, context.run), context.run, context.depth);
  return (
    field.writable &&
    context.run.failures === failures &&
    preserveInField(filled, field, givenIn(input, field), change, context)
  );
}

function preserveInField(
  holder: Data,
  field: InputField,
  given: unknown,
  change: ClassChange,
  context: PatchContext,
): boolean {
  const { key, name, shape } = field;
  const before = fieldValueOf(change.old, key);
  if (isInheritedByBoth(key, change)) return preserveClosedAndStates(holder, field, before, given ?? null, context);
  // The two classes declare this field separately, but it may still hold the same state machine.
  const mark = context.run.count;
  checkStates(before, fieldValueOf(holder, key), shape, context.run, 'anything');
  context.run.nest(mark, name);
  return false;
}

/** Adds to the result of `create` the inherited fields that it dropped, and the closed fields inside its defaults. */
function withInheritedFields(made: Data, draft: Data, change: ClassChange, context: PatchContext): Data {
  const { old, from, to } = change;
  const kept = inheritedFields(old, from, to, made);
  for (const field of to.fields.filter(({ writable }) => writable)) {
    const holder = { [field.key]: fieldValueOf(made, field.key) };
    delete kept[field.key];
    if (!Object.hasOwn(draft, field.key) && preserveInField(holder, field, undefined, change, context))
      Object.assign(kept, holder);
  }
  const instance = Object.keys(kept).every((key) => Object.is(made[key], kept[key])) ? made : withFields(made, kept);
  carryKeyMetadata(old, instance, Object.keys(kept), from);
  return instance;
}

/**
 * Removes from the input the inherited closed keys that `decode` would let through: those that the new class does not
 * declare, and those that are `undefined` in a `fallback` variant.
 */
function withoutUnguarded(given: Data, inherited: Data, { old, to }: ClassChange, run: DecodeRun): Data {
  const input = { ...given };
  for (const [key, value] of Object.entries(inherited)) {
    const isShown = declaredKeysOf(to.target).has(key);
    if (isShown && (to.mode !== 'fallback' || value !== undefined || isOpenToInput(to, key))) continue;
    if (!isShown && isOpenToInput(to, key) && !strayKeysOf(old)?.has(key)) {
      const cure = `Close ${key} with @Exclude({ toClassOnly: true })`;
      run.refuse('undecoratedField', `cannot become ${to.name}, which would let input set an undeclared key. ${cure}`);
    }
    const spellings = [...to.unvalidated].flatMap(([name, own]) => (own === key ? name : []));
    for (const name of [key, ...spellings].filter((it) => readKey(input, it) !== undefined && !to.known.has(it))) {
      if (to.mode === 'reject') refuseKey(name, run);
      delete input[name];
    }
  }
  return input;
}

function isInheritedByBoth(key: string, { old, to }: ClassChange): boolean {
  return inheritsKey(classOf(old), to.target, key);
}
