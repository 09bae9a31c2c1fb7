import { types } from 'node:util';
import { findEntry } from '../../registry/lookup.js';
import { classOf, isPlainObject } from '../../registry/objects.js';
import type { AnyClass } from '../../registry/types.js';
import { describe } from '../../registry/wording.js';
import { type InputField, type InputPlan, planInput } from '../plan/input-plan.js';
import { ANY, type Shape } from '../plan/shape.js';
import { type Data, isObject } from '../values.js';
import { applyRule, fillTokens, holds } from './apply-rule.js';
import { type Finding, rethrowUnlessFromInput, type Run } from './run.js';
import type { Scope } from './scope.js';

/**
 * Runs the validators of one field, once all fields of its object are set.
 *
 * @param input - What the object was read from, where it was.
 * @param mark - The run's count before the object was read.
 */
export function checkField(
  field: InputField,
  object: Data,
  input: Data | undefined,
  scope: Scope,
  run: Run,
  depth: number,
  mark: number,
): void {
  const failedToConvert = !field.direct && hasFailed(field, run, mark);
  let value: unknown;
  try {
    value = object[field.key];
  } catch (error) {
    // A getter that trips over the other fields counts as missing.
    rethrowUnlessFromInput(error);
  }
  if (field.optional && (value === null || value === undefined)) return;
  for (const condition of field.conditions) if (!holds(condition, object, value)) return;
  if (failedToConvert && value === undefined) return;
  for (const rule of field.rules) applyRule(rule, field, object, value, run);
  const wasCheckedOnReading = value !== null && field.direct && input?.[field.name] !== undefined;
  if (field.nested && !failedToConvert && !wasCheckedOnReading) checkContent(field, value, scope, run, depth);
}

/** Validates the objects inside a field. */
export function checkContent(field: InputField, value: unknown, scope: Scope, run: Run, depth: number): void {
  if (value === undefined || (value === null && !field.nesting)) return;
  const mark = run.count;
  checkBuilt(value, field.shape, scope, run, depth + 1);
  run.nest(mark, field.name);
}

/** Validates what was not checked while it was read: a default, a `@Transform`'s result, or a user's own object. */
export function checkBuilt(value: unknown, shape: Shape, scope: Scope, run: Run, depth: number): void {
  if (shape.is === 'scalar' || shape.is === 'typed array') return;
  run.enter(depth);
  const members = shape.is === 'kind' ? undefined : membersOf(value, shape);
  if (members) {
    for (const [key, member] of members) {
      const mark = run.count;
      checkBuilt(member, 'element' in shape ? shape.element : ANY, scope, run, depth + 1);
      if (run.nest(mark, key)) break;
    }
  } else if (shape.is === 'kind' && !findEntry(shape.table, value)) {
    run.refuse('isInstance', `must be a variant of ${shape.table.name}, but is ${describe(value)}`);
  } else if ('element' in shape && shape.element.is === 'kind') {
    run.refuse(
      shape.is === 'array' ? 'isArray' : 'isObject',
      `must be ${shape.is === 'array' ? 'an' : 'a'} ${shape.is}`,
    );
  } else if (!isObject(value)) {
    run.mismatch(value, 'nestedValidation', 'must be an object');
  } else if (!isPlainObject(value)) {
    const plan = planOfBuilt(classOf(value), scope);
    const mark = run.count;
    for (const field of plan.fields) checkField(field, value, undefined, scope, run, depth, mark);
    if (run.count !== mark) tidyFindings(plan, run, mark);
  }
}

/** Gives an object's findings the order and the wording that class-validator would, one for each field and code. */
export function tidyFindings(plan: InputPlan, run: Run, mark: number): void {
  const only = run.count === mark + 1 ? run.findings[mark] : undefined;
  if (only) {
    run.findings[mark] = adopt(only, plan);
    return;
  }
  const places = new Map(plan.fields.map(({ name }, at) => [name as string | number | undefined, at]));
  const placeOf = ({ path }: Finding): number => places.get(path.at(-1)) ?? -1;
  run.revise(mark, (findings) => {
    const isSure = ({ path, tentative, verdict }: Finding): boolean => path.length === 1 && !tentative && !verdict;
    const blamed = new Set(findings.filter(isSure).map(placeOf));
    const seen = new Set<string>();
    const isRepeat = (id: string): boolean => seen.size === seen.add(id).size;
    const kept = findings.filter((finding) => {
      if (finding.path.length !== 1 || finding.verdict) return true;
      if (finding.tentative && finding.code !== 'nestedValidation') return !blamed.has(placeOf(finding));
      return !isRepeat(JSON.stringify([finding.path, finding.code, finding.message]));
    });
    return kept
      .map((finding) => adopt(finding, plan))
      .sort((a, b) => placeOf(a) - placeOf(b) || Math.min(a.path.length, 2) - Math.min(b.path.length, 2));
  });
}

function adopt(finding: Finding, plan: InputPlan): Finding {
  if (finding.owner !== undefined) return finding;
  finding.owner = plan.name;
  finding.tentative = false;
  const name = finding.code === 'nestedValidation' ? finding.path.at(-1) : undefined;
  const field = plan.fields.find((candidate) => candidate.name === name);
  if (!field?.nesting) return finding;
  const args = { property: field.key, targetName: plan.name, value: undefined, object: {}, constraints: [] };
  return { ...finding, headless: false, message: fillTokens(field.nesting.message, args) };
}

function hasFailed({ name }: InputField, run: Run, mark: number): boolean {
  return run.count !== mark && run.findings.slice(mark).some(({ path, verdict }) => !verdict && path.at(-1) === name);
}

function membersOf(value: unknown, shape: Shape): Iterable<readonly [string | number, unknown]> | undefined {
  if (shape.is === 'record') return isPlainObject(value) ? Object.entries(value) : undefined;
  if (types.isMap(value)) return [...value].map(([key, member]) => [String(key), member]);
  if (shape.is === 'map') return undefined;
  return Array.isArray(value) || types.isSet(value) ? [...value].entries() : undefined;
}

const plans = new WeakMap<Scope, WeakMap<AnyClass, InputPlan>>();

function planOfBuilt(target: AnyClass, scope: Scope): InputPlan {
  const byClass = plans.get(scope) ?? new WeakMap<AnyClass, InputPlan>();
  const plan = byClass.get(target) ?? planInput(target, scope);
  plans.set(scope, byClass.set(target, plan));
  return plan;
}
