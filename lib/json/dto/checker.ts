import type { ValidatorOptions } from 'class-validator';
import { planOnce } from '../../codec-runtime/index.js';
import { fillStockTokens, type Rule, type Validation, validationsAbove } from '../../model/index.js';
import { type AnyClass, type Data, literal, Source } from '../../support/index.js';
import { inlineRule } from '../decode/inline-rules.js';
import { IS_PRESENT, planChecks, type PropertyChecks } from './check-plan.js';
import {
  addContexts,
  applyStockRule,
  failureOf,
  hasFailed,
  type PendingChecks,
  type StockFailure,
} from './failures.js';
import { UNUSUAL_VALUE } from './not-reproducible.js';
import { type Runner, warmingUp } from './warm-up.js';

type ObjectChecker = Runner<[object: object, pending: PendingChecks], StockFailure[] | undefined>;

interface KnownClass {
  readonly checker: () => ObjectChecker;
  /** How many validations it had when it was planned, and the last review that counted them. */
  readonly count: number;
  readonly review: number;
}

const NONE: readonly StockFailure[] = [];

/** Does what class-validator's `validate` does, with a function for each class. */
export class Checker {
  private readonly byClass = new WeakMap<AnyClass, KnownClass>();
  private review = 0;

  constructor(private readonly options: ValidatorOptions) {}

  /** The function for a class. It throws where the class cannot be reproduced. */
  of(target: AnyClass): ObjectChecker {
    const known = this.byClass.get(target);
    if (known?.review === this.review) return known.checker();
    const { length: count } = validationsAbove(target);
    const checker = known?.count === count ? known.checker : planOnce(this.options.groups, () => this.plan(target));
    this.byClass.set(target, { checker, count, review: this.review });
    return checker();
  }

  /** Has each class planned again on its next use, if it has gained validators since. */
  reviewClasses(): void {
    this.review++;
  }

  /** Follows `@ValidateNested` into a value. Gives the failure of the value, where there is one by now. */
  descend(
    nestings: readonly Validation[],
    holder: object,
    key: string | number,
    value: unknown,
    known: StockFailure | undefined,
    pending: PendingChecks,
  ): StockFailure | undefined {
    if (value === undefined) return known;
    // Nest has a check of its own for these.
    if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) throw UNUSUAL_VALUE;
    let failure = known;
    for (const nesting of nestings) {
      if (this.options.stopAtFirstError && hasFailed(failure)) break;
      if (value instanceof Object || Array.isArray(value)) {
        const children = this.childrenOf(nestings, value, pending);
        for (const child of children ?? NONE) (failure ??= failureOf(holder, key, value)).children?.push(child);
      } else {
        const { propertyName: property, constraints, message, type } = nesting;
        const object = nesting.target as AnyClass;
        const args = { targetName: object.constructor.name, property, object, value, constraints };
        (failure ??= failureOf(holder, key, value)).constraints[type] = fillStockTokens(message, args);
      }
    }
    return failure;
  }

  /** Deletes or refuses a key that has no validator. */
  dropKey(object: Data, key: string, known: StockFailure[] | undefined): StockFailure[] | undefined {
    if (!this.options.forbidNonWhitelisted) return (delete object[key], known);
    const failures = known ?? [];
    const constraints = { whitelistValidation: `property ${key} should not exist` };
    failures.push({ ...failureOf(object, key, object[key]), constraints, children: undefined });
    return failures;
  }

  private childrenOf(
    nestings: readonly Validation[],
    value: object,
    pending: PendingChecks,
  ): StockFailure[] | undefined {
    if (!Array.isArray(value)) {
      const target: unknown = value.constructor;
      if (typeof target !== 'function' || value instanceof Set || value instanceof Map) throw UNUSUAL_VALUE;
      return this.of(target as AnyClass).run(value, pending);
    }
    const { skipNullProperties, skipMissingProperties } = this.options;
    let failures: StockFailure[] | undefined;
    for (let at = 0; at < value.length; at++) {
      const element: unknown = value[at];
      if (element === null && (skipNullProperties === true || skipMissingProperties === true)) continue;
      const failure = this.descend(nestings, value, at, element, undefined, pending);
      if (failure) (failures ??= []).push(addContexts(failure, nestings));
    }
    return failures;
  }

  private plan(target: AnyClass): ObjectChecker {
    const properties = planChecks(target, this.options);
    if (!properties) {
      const constraints = { unknownValue: 'an unknown value was passed to the validate function' };
      return { run: (object) => [{ ...failureOf(object, '', undefined), property: undefined, constraints }] };
    }
    const listed = new Set(properties.filter(({ isListed }) => isListed).map(({ key }) => key));
    return warmingUp(
      (object, pending) => this.interpret(properties, listed, object as Data, pending),
      () => this.generate(properties, listed),
    );
  }

  private interpret(
    properties: readonly PropertyChecks[],
    listed: ReadonlySet<string>,
    object: Data,
    pending: PendingChecks,
  ): StockFailure[] | undefined {
    const { options } = this;
    let failures: StockFailure[] | undefined;
    for (const key of options.whitelist ? Object.keys(object) : [])
      if (!listed.has(key)) failures = this.dropKey(object, key, failures);
    for (const { key, conditions, presence, skipped, rules, nestings, withContext } of properties) {
      const value = object[key];
      if (!conditions.map((condition) => condition(object, value)).every(Boolean)) continue;
      const isSkipped = skipped.includes(value as null);
      let failure: StockFailure | undefined;
      for (const rule of isSkipped ? presence : [...presence, ...rules])
        failure = applyStockRule(rule, object, key, value, failure, options, pending);
      if (!isSkipped && nestings.length > 0) failure = this.descend(nestings, object, key, value, failure, pending);
      if (failure) (failures ??= []).push(addContexts(failure, withContext));
    }
    return failures;
  }

  private generate(
    properties: readonly PropertyChecks[],
    listed: ReadonlySet<string>,
  ): ObjectChecker['run'] | undefined {
    const source = new Source();
    const isUnknown = [...listed].map((key) => `key !== ${literal(key)}`).join(' && ') || 'true';
    const strip = `for (const key in object) {
      if (${isUnknown} && Object.hasOwn(object, key)) failures = ${source.bind(this)}.dropKey(object, key, failures);
    }`;
    return source.compile(`return function check(object, pending) {
      let failures, failure, v;
      ${this.options.whitelist ? strip : ''}
      ${properties.map((property) => this.stepOf(property, source)).join('\n')}
      return failures;
    }`);
  }

  private stepOf(property: PropertyChecks, source: Source): string {
    const { presence, skipped, rules, nestings, withContext } = property;
    const name = literal(property.key);
    const apply = (rule: Rule): string => {
      const call = `failure = ${source.bind(applyStockRule)}(${source.bind(rule)}, object, ${name}, v, failure, ${source.bind(this.options)}, pending);`;
      const test = inlineRule(rule, source);
      return test === undefined ? call : `if (!(${test})) ${call}`;
    };
    const conditions = property.conditions.map((condition) =>
      condition === IS_PRESENT ? '(v !== undefined && v !== null)' : `!!${source.bind(condition)}(object, v)`,
    );
    const descend = `failure = ${source.bind(this)}.descend(${source.bind(nestings)}, object, ${name}, v, failure, pending);`;
    return `v = object[${name}];
      if (${conditions.join(' & ') || 'true'}) {
        failure = undefined;
        ${presence.map(apply).join('\n')}
        if (${skipped.map((value) => `v !== ${value}`).join(' && ') || 'true'}) {
          ${rules.map(apply).join('\n')}
          ${nestings.length > 0 ? descend : ''}
        }
        if (failure !== undefined) (failures ??= []).push(${source.bind(addContexts)}(failure, ${source.bind(withContext)}));
      }`;
  }
}
