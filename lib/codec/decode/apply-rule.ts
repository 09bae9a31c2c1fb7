import { types } from 'node:util';
import type { ValidationArguments } from 'class-validator';
import { DefinitionError } from '../../registry/errors.js';
import { isThenable } from '../../registry/objects.js';
import { nameOf } from '../../registry/wording.js';
import type { InputField } from '../plan/input-plan.js';
import type { Condition, Rule } from '../plan/rules.js';
import { rethrowUnlessFromInput, type Run } from './run.js';

/** Whether a `@ValidateIf` asks for validation. One that trips over bad input does. */
export function holds(condition: Condition, object: object, value: unknown): boolean {
  try {
    return !!condition(object, value);
  } catch (error) {
    rethrowUnlessFromInput(error);
    return true;
  }
}

/** Runs one validator on one field, as class-validator would, and reports its failure. */
export function applyRule(rule: Rule, field: InputField, object: object, value: unknown, run: Run): void {
  if (run.full || (rule.condition && !holds(rule.condition, object, value))) return;
  const targetName = object.constructor.name;
  const args = { targetName, property: field.key, object, value, constraints: rule.constraints };
  if (rule.async && !run.awaits) throw cannotAwait(rule, args);
  const validator = rule.validator();
  let outcome: unknown;
  let cause: unknown;
  try {
    const elements = rule.each ? elementsOf(value) : undefined;
    outcome = elements
      ? all(elements, (element) => validator.validate(element, args))
      : validator.validate(value, args);
  } catch (error) {
    rethrowUnlessFromInput(error);
    cause = error;
  }
  if (!outcome) {
    run.add({ path: [field.name], code: rule.code, message: messageOf(rule, args), cause });
  } else if (isThenable(outcome)) {
    const verdict = Promise.resolve(outcome).then((passed) => (passed ? undefined : messageOf(rule, args)));
    // Nobody awaits the verdict if the call ends early.
    verdict.catch(() => undefined);
    if (!run.awaits) throw cannotAwait(rule, args);
    run.add({ path: [field.name], code: rule.code, message: '', verdict });
  }
}

/** Fills in class-validator's `$property`, `$value`, `$target` and `$constraint1`. */
export function fillTokens(message: Rule['message'], args: ValidationArguments): string {
  const template = typeof message === 'function' ? message(args) : message;
  const { property, targetName, value, constraints } = args;
  return (template ?? '').replace(/\$(property|target|value|constraint(\d+))/g, (token, name: string, at?: string) => {
    if (name === 'property') return property;
    if (name === 'target') return targetName;
    if (name === 'value') return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : token;
    if (!Array.isArray(constraints) || Number(at) > constraints.length) return token;
    const constraint: unknown = constraints[Number(at) - 1];
    return Array.isArray(constraint) ? constraint.join(', ') : String(constraint);
  });
}

function messageOf(rule: Rule, args: ValidationArguments): string {
  const lastResort = `${args.property} does not satisfy ${rule.code}`;
  try {
    return fillTokens(rule.message || rule.validator().defaultMessage?.(args), args) || lastResort;
  } catch (error) {
    // Some of class-validator's own messages read `value.length` of a missing value.
    rethrowUnlessFromInput(error);
    return lastResort;
  }
}

function elementsOf(value: unknown): Iterable<unknown> | undefined {
  if (Array.isArray(value)) return value;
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

function cannotAwait({ code }: Rule, { object, property }: ValidationArguments): DefinitionError {
  return new DefinitionError(
    'VALIDATOR_IS_ASYNC',
    `The validator ${code} on ${nameOf(object.constructor)}.${property} is async, so this call cannot run it. Use decodeAsync() or safeDecodeAsync().`,
  );
}
