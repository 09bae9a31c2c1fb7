import { factoryOf, needsArguments } from '../../registry/construct.js';
import { defineField } from '../../registry/objects.js';
import { nearestVariant } from '../../registry/records.js';
import type { AnyClass } from '../../registry/types.js';
import { keptInputs } from '../kept-input.js';
import { type InputPlan, planInput } from '../plan/input-plan.js';
import type { Tagging } from '../plan/tagging.js';
import { type Data, isObject } from '../values.js';
import { checkField, tidyFindings } from './check.js';
import { generateClassReader } from './generate-reader.js';
import { OtherKeys } from './other-keys.js';
import { type FieldReader, fieldReader } from './read-field.js';
import { rethrowUnlessFromInput, type Run } from './run.js';
import { type Reader, type Scope, scopeOf } from './scope.js';

/** A class's plan, with the parts that carry it out. */
export interface ClassParts {
  readonly plan: InputPlan;
  readonly scope: Scope;
  readonly fields: readonly FieldReader[];
  readonly otherKeys: OtherKeys;
}

const created = new WeakMap<AnyClass, boolean>();

/** Whether a class cannot be built before its fields are known. */
export function isCreated(target: AnyClass): boolean {
  let answer = created.get(target);
  if (answer === undefined) {
    created.set(target, (answer = nearestVariant(target)?.options.create !== undefined || needsArguments(target)));
  }
  return answer;
}

/** The plan that a class is read by in a scope. */
export function planIn(target: AnyClass, scope: Scope, tagging?: Tagging): InputPlan {
  const plan = planInput(target, scope, tagging);
  // A class without validators that nothing asks to validate is a mere container, as it is to class-transformer.
  const isContainer = !scope.checked && !tagging && plan.fields.length === 0;
  return isContainer ? planInput(target, { ...scope, mode: 'keep' }) : plan;
}

/** Makes the reader of an ordinary class, or of a variant's fields. */
export function classReader(target: AnyClass, given: Scope, tagging?: Tagging): Reader {
  const make = factoryOf(target);
  const creates = isCreated(target);
  // `create` is promised validated fields.
  const scope = creates ? scopeOf({ ...given, checked: true }) : given;
  const plan = planIn(target, scope, tagging);
  const fields = plan.fields.map((field) => fieldReader(field, scope));
  const parts = { plan, scope, fields, otherKeys: new OtherKeys(plan, creates) };
  const read: Reader = (input, run, depth) => {
    if (!isObject(input)) return refuseNonObject(input, run, scope);
    run.enter(depth);
    const mark = run.count;
    const instance = creates ? create(parts, input, run, depth) : fill(parts, make(input) as Data, input, run, depth);
    if (run.count !== mark) tidyFindings(plan, run, mark);
    return instance;
  };
  return creates ? read : (generateClassReader(parts, read) ?? read);
}

function refuseNonObject(input: unknown, run: Run, { checked }: Scope): unknown {
  if (!Array.isArray(input)) return checked ? run.mismatch(input, 'nestedValidation', 'must be an object') : input;
  return run.mismatch(input, 'isObject', 'must be an object, not an array');
}

function fill(parts: ClassParts, instance: Data, input: Data, run: Run, depth: number): Data {
  const mark = run.count;
  parts.otherKeys.meet(instance);
  for (const { write } of parts.fields) write(instance, input, run, depth);
  parts.otherKeys.read(instance, input, run, depth);
  if (parts.scope.checked)
    for (const { field } of parts.fields) checkField(field, instance, input, parts.scope, run, depth, mark);
  return instance;
}

/** Validates the fields on a stand-in that has the class's methods, and only then hands them to `create`. */
function create(parts: ClassParts, input: Data, run: Run, depth: number): Data {
  const { plan, scope, fields, otherKeys } = parts;
  const { count: mark, failures } = run;
  const draft = Object.create(plan.target.prototype) as Data;
  const keeps = plan.mode === 'keep' || plan.mode === 'fallback';
  if (plan.tagging) defineField(draft, plan.tagging.key, plan.tagging.tag);
  for (const { write } of fields) write(draft, input, run, depth);
  if (keeps) otherKeys.read(draft, input, run, depth);
  for (const { field } of fields) checkField(field, draft, input, scope, run, depth, mark);
  if (run.failures !== failures || run.full) {
    if (!keeps) otherKeys.read(draft, input, run, depth);
    return draft;
  }

  // What `create` reads, it has dealt with, perhaps by changing it. The rest is set afterwards.
  const taken = new Set<PropertyKey>();
  const offered = new Proxy({ ...draft }, { get: (given, key) => (taken.add(key), Reflect.get(given, key)) });
  let instance: Data;
  try {
    instance = factoryOf(plan.target)(offered) as Data;
  } catch (cause) {
    rethrowUnlessFromInput(cause);
    run.refuse('createFailed', `was refused by the create option of ${plan.name}, which threw`, undefined, cause);
    return draft;
  }
  otherKeys.meet(instance);
  for (const { key } of plan.fields) {
    if (!taken.has(key) && Object.hasOwn(draft, key)) Reflect.set(instance, key, draft[key]);
  }
  otherKeys.read(instance, input, run, depth, keeps ? taken : undefined);
  const kept = keptInputs.get(draft);
  if (kept) keptInputs.set(instance, kept);
  return instance;
}
