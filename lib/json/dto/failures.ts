import type { ValidationArguments, ValidationError, ValidatorOptions } from 'class-validator';
import { fillStockTokens, newValidationError, type Rule, rulesOf, type Validation } from '../../model/index.js';
import { isThenable } from '../../support/index.js';

/** What is wrong with one property, or may turn out to be once its async validators have answered. */
export interface StockFailure {
  readonly target: object;
  readonly value: unknown;
  readonly property: string | undefined;
  readonly children: StockFailure[] | undefined;
  readonly constraints: Record<string, string>;
  contexts?: Record<string, object>;
}

/** The answers of async validators that one call waits for. */
export type PendingChecks = PromiseLike<unknown>[];

/** A failure with nothing in it yet. */
export function failureOf(target: object, key: string | number, value: unknown): StockFailure {
  return { target, value, property: String(key), children: [], constraints: {} };
}

/** Whether a rule has refused the property itself. */
export function hasFailed(failure: StockFailure | undefined): boolean {
  return failure !== undefined && Object.keys(failure.constraints).length > 0;
}

/** Runs one validator exactly as class-validator does. Gives the property's failure, where there is one by now. */
export function applyStockRule(
  rule: Rule,
  object: object,
  property: string,
  value: unknown,
  known: StockFailure | undefined,
  options: ValidatorOptions,
  pending: PendingChecks,
): StockFailure | undefined {
  if (rule.condition && !rule.condition(object, value)) return known;
  if (options.stopAtFirstError && hasFailed(known)) return known;
  const args = { targetName: object.constructor.name, property, object, value, constraints: rule.constraints };
  const outcome = outcomeOf(rule, args);
  if (outcome && !isThenable(outcome)) return known;
  const failure = known ?? failureOf(object, property, value);
  const fail = (): void => {
    const message = rule.message || (options.dismissDefaultMessages ? '' : defaultMessageOf(rule, args));
    failure.constraints[rule.code] = fillStockTokens(message, args);
  };
  const conclude = (passed: unknown): void => {
    if (passed) return;
    fail();
    if (rule.context) addContext(failure, rule.code, rule.context);
  };
  if (isThenable(outcome)) pending.push(outcome.then(conclude));
  else fail();
  return failure;
}

/** Gives a failure the `context` of each decorator whose code it has a message under. */
export function addContexts(failure: StockFailure, validations: readonly Validation[]): StockFailure {
  for (const validation of validations) {
    if (!validation.context) continue;
    const code = (validation.type === 'customValidation' && rulesOf(validation)[0]?.code) || validation.type;
    if (failure.constraints[code]) addContext(failure, code, validation.context);
  }
  return failure;
}

/** Leaves out the failures whose async validators have all passed. */
export function confirmed(failures: readonly StockFailure[]): StockFailure[] {
  return failures
    .map((failure) => ({ ...failure, children: failure.children && confirmed(failure.children) }))
    .filter((failure) => hasFailed(failure) || failure.children?.length);
}

/** The errors that class-validator would give. */
export function errorsOf(
  failures: readonly StockFailure[],
  shown: ValidatorOptions['validationError'],
): ValidationError[] {
  const shows = (part: boolean | undefined): boolean => part === undefined || part === true;
  return failures.map((failure) => {
    const { target, value, property, children, constraints, contexts } = failure;
    return newValidationError({
      ...(shows(shown?.target) && { target }),
      ...((shows(shown?.value) || property === undefined) && { value }),
      property,
      children: children && errorsOf(children, shown),
      ...(hasFailed(failure) && { constraints }),
      ...(contexts && { contexts }),
    });
  });
}

function outcomeOf(rule: Rule, args: ValidationArguments): unknown {
  const validator = rule.validator();
  const value: unknown = args.value;
  const isMany = rule.each && (Array.isArray(value) || value instanceof Set || value instanceof Map);
  if (!isMany) return validator.validate(value, args);
  const elements = Array.isArray(value) ? value : [...value.values()];
  const outcomes = elements.map((element) => validator.validate(element, args));
  return outcomes.some(isThenable) ? Promise.all(outcomes).then((all) => all.every(Boolean)) : outcomes.every(Boolean);
}

function defaultMessageOf(rule: Rule, args: ValidationArguments): string {
  const validator = rule.validator();
  return typeof validator.defaultMessage === 'function' ? validator.defaultMessage(args) : '';
}

function addContext(failure: StockFailure, code: string, context: object): void {
  const contexts = (failure.contexts ??= {});
  contexts[code] = { ...contexts[code], ...context };
}
