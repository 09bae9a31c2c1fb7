import { type Factory, factoryOf, isCreated, isUnbuildable } from '../../registry/construct.js';
import { isInstance } from '../../registry/objects.js';
import type { AnyClass } from '../../registry/types.js';
import { nameOf } from '../../registry/wording.js';
import { type InputPlan, planInput } from '../plan/input-plan.js';
import type { Tagging } from '../plan/tagging.js';
import { type Data, isObject } from '../values.js';
import { checkField, tidyFindings } from './check.js';
import { createFrom, draftOf, keepsKeys } from './create.js';
import { generateClassReader } from './generate-reader.js';
import { OtherKeys } from './other-keys.js';
import { type FieldReader, fieldReader } from './read-field.js';
import type { Run } from './run.js';
import { type Reader, type Scope, scopeOf } from './scope.js';

/** A class's plan, with the parts that carry it out. */
export interface ClassParts {
  readonly plan: InputPlan;
  readonly scope: Scope;
  readonly fields: readonly FieldReader[];
  readonly otherKeys: OtherKeys;
  /** Whether the fields go to a draft first, and from there to `create`. */
  readonly creates: boolean;
  readonly make: Factory;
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
  if (!given.checked && isUnbuildable(target)) return foreignReader(target, given);
  const make = factoryOf(target);
  const creates = isCreated(target);
  // `create` is promised validated fields.
  const scope = creates ? scopeOf({ ...given, checked: true }) : given;
  const plan = planIn(target, scope, tagging);
  const fields = plan.fields.map((field) => fieldReader(field, scope));
  const otherKeys = new OtherKeys(plan, creates);
  const parts = { plan, scope, fields, otherKeys, creates, make };
  const read: Reader = (input, run, depth) => {
    if (!isObject(input)) return refuseNonObject(input, run, scope);
    run.enter(depth);
    const { count: mark, failures } = run;
    const filled = creates ? draftOf(plan) : (make(input) as Data);
    if (!creates) otherKeys.meet(filled);
    for (const { write } of fields) write(filled, input, run, depth);
    if (!creates || keepsKeys(plan)) otherKeys.read(filled, input, run, depth);
    if (scope.checked) for (const { field } of fields) checkField(field, filled, input, scope, run, depth, mark);
    const instance = creates ? createFrom(parts, filled, input, run, depth, failures) : filled;
    if (run.count !== mark) tidyFindings(plan, run, mark);
    return instance;
  };
  return generateClassReader(parts, read) ?? read;
}

/** A class such as `Decimal` cannot be built here, but its text can go on to a `@Transform` that builds it. */
function foreignReader(target: AnyClass, scope: Scope): Reader {
  return (input, run) => {
    if (!isObject(input)) return refuseNonObject(input, run, scope);
    return isInstance(input, target)
      ? input
      : run.mismatch(input, 'isObject', `must not be an object: ${nameOf(target)} cannot be built from one`);
  };
}

function refuseNonObject(input: unknown, run: Run, { checked }: Scope): unknown {
  if (!Array.isArray(input)) return checked ? run.mismatch(input, 'nestedValidation', 'must be an object') : input;
  return run.mismatch(input, 'isObject', 'must be an object, not an array');
}
