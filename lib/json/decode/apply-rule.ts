import { types } from 'node:util';
import type { ValidationArguments } from 'class-validator';
import { type DecodeRun, type PendingIssue, rethrowUnlessFromInput } from '../../codec-runtime/index.js';
import { type Condition, type InputField, type Rule, Secret, SECRET_MASK } from '../../model/index.js';
import { DefinitionError, isPlainObject, isThenable, nameOf } from '../../support/index.js';
import { awaitedCount } from './async-schemas.js';
import { meetsSecrets, validateSecrets } from './validate-secrets.js';

/** Whether a `@ValidateIf` asks for validation. One that throws on bad input counts as asking. */
export function asksForValidation(condition: Condition, object: object, value: unknown): boolean {
  try {
    return !!condition(object, value);
  } catch (error) {
    rethrowUnlessFromInput(error);
    return true;
  }
}

/** Runs one validator on one field, as class-validator would, and reports its failure. */
export function applyRule(rule: Rule, field: InputField, object: object, value: unknown, run: DecodeRun): void {
  if (run.full || awaitedCount(run) > 0) return;
  if (rule.condition && !asksForValidation(rule.condition, object, value)) return;
  const targetName = object.constructor.name;
  const args = { targetName, property: field.key, object, value, constraints: rule.constraints };
  if (rule.async && !run.awaits) throw cannotAwait(rule, args);
  const validator = rule.validator();
  const hasSecrets = field.isSecret || (rule.builtIn === 'arrayUnique' && meetsSecrets(rule, field.shape));
  const test = (member: unknown): unknown =>
    hasSecrets ? validateSecrets(rule, field.shape, member, args) : validator.validate(member, args);
  let outcome: unknown;
  let cause: unknown;
  try {
    const elements = rule.each ? elementsOf(value, field) : undefined;
    outcome = elements ? all(elements, test) : test(value);
  } catch (error) {
    rethrowUnlessFromInput(error);
    if (!field.isSecret) cause = error;
  }
  if (outcome && !isThenable(outcome)) return;
  // Input that could not become a `Secret` is still in the field, and a message must not show it.
  const isMasked = field.isSecret && value !== undefined && value !== null && !(value instanceof Secret);
  const shown = isMasked ? { ...args, value: SECRET_MASK } : args;
  if (!outcome) return run.add(issueOf(rule, field, messageOf(rule, shown, field.label), cause));
  const verdict = Promise.resolve(outcome).then((passed) => (passed ? undefined : messageOf(rule, shown, field.label)));
  // Prevents an unhandled rejection if the call throws before it awaits this.
  verdict.catch(() => undefined);
  if (!run.awaits) throw cannotAwait(rule, args);
  run.add({ ...issueOf(rule, field, ''), verdict });
}

function issueOf(rule: Rule, field: InputField, message: string, cause?: unknown): PendingIssue {
  return { path: [field.name], code: rule.code, message, cause, context: rule.context, isDefault: !rule.message };
}

/** Fills in class-validator's `$property`, `$value`, `$target` and `$constraint1`. */
export function fillTokens(message: Rule['message'], args: ValidationArguments, label = args.property): string {
  const template = typeof message === 'function' ? message(args) : message;
  const { targetName, value, constraints } = args;
  return (template ?? '').replace(/\$(property|target|value|constraint(\d+))/g, (token, name: string, at?: string) => {
    if (name === 'property') return label;
    if (name === 'target') return targetName;
    if (name === 'value' && value instanceof Secret) return SECRET_MASK;
    if (name === 'value') return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : token;
    if (!Array.isArray(constraints) || Number(at) > constraints.length) return token;
    const constraint: unknown = constraints[Number(at) - 1];
    return Array.isArray(constraint) ? constraint.join(', ') : String(constraint);
  });
}

function messageOf(rule: Rule, args: ValidationArguments, label: string): string {
  const lastResort = `${label} does not satisfy ${rule.code}`;
  try {
    return fillTokens(rule.message || rule.validator().defaultMessage?.(args), args, label) || lastResort;
  } catch (error) {
    // Some of class-validator's own messages read `value.length` of a missing value.
    rethrowUnlessFromInput(error);
    return lastResort;
  }
}

function elementsOf(value: unknown, { isRecord }: InputField): Iterable<unknown> | undefined {
  if (Array.isArray(value)) return value;
  if (isRecord && isPlainObject(value)) return Object.values(value);
  return typeof value === 'object' && (types.isSet(value) || types.isMap(value)) ? value.values() : undefined;
}

function all(elements: Iterable<unknown>, test: (element: unknown) => unknown): boolean | Promise<boolean> {
  const awaited: Promise<unknown>[] = [];
  for (const element of elements) {
    const outcome = test(element);
    if (!outcome) return false;
    if (!isThenable(outcome)) continue;
    const promise = Promise.resolve(outcome);
    promise.catch(() => undefined);
    awaited.push(promise);
  }
  return awaited.length === 0 || Promise.all(awaited).then((outcomes) => outcomes.every(Boolean));
}

/** The error for a validator that a sync call has reached. */
export function cannotAwait(
  { code }: Pick<Rule, 'code'>,
  { object, property }: Pick<ValidationArguments, 'object' | 'property'>,
): DefinitionError {
  return new DefinitionError(
    'VALIDATOR_IS_ASYNC',
    `The validator ${code} on ${nameOf(object.constructor)}.${property} is async, so this call cannot run it. Use decodeAsync() or safeDecodeAsync().`,
  );
}
