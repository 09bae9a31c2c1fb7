import type { DecodeRun, PendingIssue } from '../../codec-runtime/index.js';
import type { InputPlan } from '../../model/index.js';
import { fillTokens } from './apply-rule.js';

interface PrimitiveIssue extends PendingIssue {
  readonly given?: unknown;
}

/** Reports a primitive in the place of an object, and keeps it for the message of a DTO's `@ValidateNested`. */
export function refusePrimitive(given: unknown, run: DecodeRun): unknown {
  const message = 'must be an object';
  const issue: PrimitiveIssue = {
    path: [],
    code: 'nestedValidation',
    message,
    lacksSubject: true,
    isDefault: true,
    tentative: true,
    given,
  };
  run.add(issue);
  return given;
}

/** Gives an object's issues the order and the wording that class-validator would, one for each field and code. */
export function tidyIssues(plan: InputPlan, run: DecodeRun, mark: number): void {
  const only = run.count === mark + 1 ? run.issues[mark] : undefined;
  if (only) {
    run.issues[mark] = assignToClass(only, plan);
    return;
  }
  const places = new Map(plan.fields.map(({ name }, at) => [name as string | number | undefined, at]));
  const placeOf = ({ path }: PendingIssue): number => places.get(path.at(-1)) ?? -1;
  const rankOf = ({ path, code }: PendingIssue): number => (path.length > 1 ? 2 : code === 'nestedValidation' ? 1 : 0);
  run.revise(mark, (issues) => {
    const isSure = ({ path, tentative, verdict }: PendingIssue): boolean => path.length === 1 && !tentative && !verdict;
    const blamed = new Set(issues.filter(isSure).map(placeOf));
    const seen = new Set<string>();
    const isRepeat = (id: string): boolean => seen.size === seen.add(id).size;
    const kept = issues.filter((issue) => {
      if (issue.path.length !== 1 || issue.verdict) return true;
      // Kept beside a validator's issue, since only this one says how to write a date.
      if (issue.tentative && issue.code === 'isDate' && plan.fields[placeOf(issue)]?.isHeld) return true;
      if (issue.tentative && issue.code !== 'nestedValidation') return !blamed.has(placeOf(issue));
      return !isRepeat(JSON.stringify([issue.path, issue.code, issue.message, !!issue.context]));
    });
    return kept
      .sort((a, b) => placeOf(a) - placeOf(b) || rankOf(a) - rankOf(b))
      .map((issue) => assignToClass(issue, plan));
  });
}

/** Names the class in which an issue was found, and applies the message of its `@ValidateNested`. */
function assignToClass(issue: PrimitiveIssue, plan: InputPlan): PendingIssue {
  const { path, code, owner } = issue;
  const { policy, fields } = plan;
  const isOwn = owner === undefined;
  const name = path.at(-1);
  const isUnknownKey = isOwn && code === 'whitelistValidation';
  if (name !== undefined && !isUnknownKey) path[path.length - 1] = policy.pathKeyOf(name, fields);
  if (!isOwn) return issue;
  issue.owner = plan.name;
  issue.tentative = false;
  const field = code === 'nestedValidation' ? fields.find((it) => it.name === name) : undefined;
  if (!field?.nesting) return issue;
  const { message, context } = field.nesting;
  const value = policy.inside(field).valueInMessage(issue.given);
  const args = { property: field.key, targetName: plan.name, value, object: {}, constraints: [] };
  return {
    ...issue,
    lacksSubject: false,
    isDefault: false,
    message: fillTokens(message, args, field.label),
    context,
  };
}
