import type { InputPlan } from '../../model/index.js';
import type { Finding, Run } from '../../support/index.js';
import { fillTokens } from './apply-rule.js';

interface PrimitiveFinding extends Finding {
  readonly given?: unknown;
}

/** Reports a primitive in the place of an object, and keeps it for the message of a DTO's `@ValidateNested`. */
export function refusePrimitive(given: unknown, run: Run): unknown {
  const message = 'must be an object';
  const finding: PrimitiveFinding = {
    path: [],
    code: 'nestedValidation',
    message,
    lacksSubject: true,
    isDefault: true,
    tentative: true,
    given,
  };
  run.add(finding);
  return given;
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
  const rankOf = ({ path, code }: Finding): number => (path.length > 1 ? 2 : code === 'nestedValidation' ? 1 : 0);
  run.revise(mark, (findings) => {
    const isSure = ({ path, tentative, verdict }: Finding): boolean => path.length === 1 && !tentative && !verdict;
    const blamed = new Set(findings.filter(isSure).map(placeOf));
    const seen = new Set<string>();
    const isRepeat = (id: string): boolean => seen.size === seen.add(id).size;
    const kept = findings.filter((finding) => {
      if (finding.path.length !== 1 || finding.verdict) return true;
      // No validator can tell how a date is to be written.
      if (finding.tentative && finding.code === 'isDate' && plan.fields[placeOf(finding)]?.isHeld) return true;
      if (finding.tentative && finding.code !== 'nestedValidation') return !blamed.has(placeOf(finding));
      return !isRepeat(JSON.stringify([finding.path, finding.code, finding.message, !!finding.context]));
    });
    return kept.sort((a, b) => placeOf(a) - placeOf(b) || rankOf(a) - rankOf(b)).map((finding) => adopt(finding, plan));
  });
}

function adopt(finding: PrimitiveFinding, plan: InputPlan): Finding {
  const { path, code, owner } = finding;
  const { isDto } = plan.settings;
  const isOwn = owner === undefined;
  const needsField = (isOwn && code === 'nestedValidation') || (isDto && !(isOwn && code === 'whitelistValidation'));
  const field = needsField ? plan.fields.find(({ name }) => name === path.at(-1)) : undefined;
  // class-validator names the property, not the key in JSON.
  if (field && isDto) path[path.length - 1] = field.key;
  if (!isOwn) return finding;
  finding.owner = plan.name;
  finding.tentative = false;
  if (!field?.nesting || code !== 'nestedValidation') return finding;
  const { message, context } = field.nesting;
  const value = isDto && !field.isHeld ? finding.given : undefined;
  const args = { property: field.key, targetName: plan.name, value, object: {}, constraints: [] };
  return {
    ...finding,
    lacksSubject: false,
    isDefault: false,
    message: fillTokens(message, args, field.label),
    context,
  };
}
