import {
  declaredKeysOf,
  factoryOf,
  fieldValueOf,
  type InputField,
  type InputPlan,
  isCreated,
  strayKeysOf,
} from '../../model/index.js';
import type { DecodeRun } from '../../codec-runtime/index.js';
import { classOf, type Data, readKey } from '../../support/index.js';
import { checkField } from '../decode/check.js';
import { createFrom, draftOf, keepsKeys } from '../decode/create.js';
import { OtherKeys, refuseKey } from '../decode/other-keys.js';
import { inputPlanOf } from '../decode/read-class.js';
import { type FieldReader, fieldReader, givenIn } from '../decode/read-field.js';
import { checkedConfig, type DecodeConfig } from '../decode/config.js';
import { tidyIssues } from '../decode/tidy-issues.js';
import { checkKept, stripField } from './check-patched.js';
import { guardField } from './guard-field.js';
import { handOverNotes, inheritedFields, inheritsKey, isOpen } from './inherited.js';
import { withFields } from './keep-closed.js';
import { holderFor, type Place } from './place.js';
import { checkStates, statesIn } from './states.js';

/** A value, the input rules of its class, and those of the class that takes its place. */
export interface ClassChange {
  readonly old: Data;
  readonly from: InputPlan;
  readonly to: InputPlan;
}

/**
 * Decodes an object of another class in the place of a value. It starts with the closed fields and the states that both
 * classes inherit, so that validators and `create` see them.
 */
export function changeClass(given: Data, { old, from, to }: ClassChange, at: Place): Data {
  const { run, depth } = at;
  run.enter(depth);
  const creates = isCreated(to.target);
  const outer = to.settings as DecodeConfig;
  // `create` is promised validated fields.
  const config = creates ? checkedConfig(outer) : outer;
  const plan = inputPlanOf(to.target, config, to.tagging);
  const change = { old, from, to: plan };
  const place = { ...at, config };
  const { count: mark, failures } = run;
  const filled = creates ? draftOf(plan) : (factoryOf(plan.target)({}) as Data);
  const inherited = inheritedFields(old, from, plan, creates ? undefined : filled);
  const input = withoutUnguarded(given, inherited, change, run);
  for (const { key, shape, writable } of plan.fields) {
    if (writable && isShared(key, change) && statesIn(fieldValueOf(old, key), shape).length > 0)
      inherited[key] = old[key];
  }
  for (const field of plan.fields)
    if (field.writable && givenIn(input, field) !== undefined) delete inherited[field.key];
  for (const [key, held] of Object.entries(inherited)) Reflect.set(filled, key, held);
  handOverNotes(old, filled, Object.keys(inherited), from);
  const otherKeys = new OtherKeys(plan, creates);
  if (!creates) otherKeys.inspectInstance(filled);

  const readers = plan.fields.map((field) => fieldReader(field, config));
  const holdsOld = readers.map(
    (reader) => Object.hasOwn(inherited, reader.field.key) || writeField(filled, input, reader, change, place),
  );
  if (!creates || keepsKeys(plan)) otherKeys.read(filled, input, run, depth);
  for (const [index, field] of plan.fields.entries()) {
    if (holdsOld[index] && config.checked) checkKept(field, filled, false, place, mark);
    else if (config.checked) checkField(field, filled, input, config, run, depth, mark);
    else if (!holdsOld[index] && run.failures === failures) stripField(field, filled, place);
  }
  const make = (fields: Data): Data => completed(factoryOf(plan.target)(fields) as Data, filled, change, place);
  const parts = { plan, config, fields: readers, otherKeys, creates, make };
  const instance = creates ? createFrom(parts, filled, input, run, depth, failures) : filled;
  if (run.count !== mark) tidyIssues(plan, run, mark);
  return instance;
}

/** Reads one field, and tells whether it now holds parts of the old value. */
function writeField(
  filled: Data,
  input: Data,
  { field, write }: FieldReader,
  change: ClassChange,
  place: Place,
): boolean {
  const { failures } = place.run;
  write(filled, holderFor(input, field, change.to, place.run), place.run, place.depth);
  return (
    field.writable && place.run.failures === failures && guard(filled, field, givenIn(input, field), change, place)
  );
}

function guard(holder: Data, field: InputField, given: unknown, change: ClassChange, place: Place): boolean {
  const { key, name, shape } = field;
  const before = fieldValueOf(change.old, key);
  if (isShared(key, change)) return guardField(holder, field, before, given ?? null, place);
  // Each class may declare a field of its own for the same state.
  const mark = place.run.count;
  checkStates(before, fieldValueOf(holder, key), shape, place.run, 'anything');
  place.run.nest(mark, name);
  return false;
}

/** What `create` gave, with the inherited fields that it has not taken, and the closed ones inside its defaults. */
function completed(made: Data, draft: Data, change: ClassChange, place: Place): Data {
  const { old, from, to } = change;
  const kept = inheritedFields(old, from, to, made);
  for (const field of to.fields.filter(({ writable }) => writable)) {
    const holder = { [field.key]: fieldValueOf(made, field.key) };
    delete kept[field.key];
    if (!Object.hasOwn(draft, field.key) && guard(holder, field, undefined, change, place)) Object.assign(kept, holder);
  }
  const instance = Object.keys(kept).every((key) => Object.is(made[key], kept[key])) ? made : withFields(made, kept);
  handOverNotes(old, instance, Object.keys(kept), from);
  return instance;
}

/** Takes out the closed keys that `decode` would not guard: those that the class does not show, or a `fallback` has unset. */
function withoutUnguarded(given: Data, inherited: Data, { old, to }: ClassChange, run: DecodeRun): Data {
  const input = { ...given };
  for (const [key, held] of Object.entries(inherited)) {
    const isShown = declaredKeysOf(to.target).has(key);
    if (isShown && (to.mode !== 'fallback' || held !== undefined || isOpen(to, key))) continue;
    if (!isShown && isOpen(to, key) && !strayKeysOf(old)?.has(key)) {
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

function isShared(key: string, { old, to }: ClassChange): boolean {
  return inheritsKey(classOf(old), to.target, key);
}
