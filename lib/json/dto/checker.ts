import type { ValidatorOptions } from 'class-validator';
import { fillStockTokens, isOptional, rulesOf, type Validation, validatorStorage } from '../../model/index.js';
import { type AnyClass, type Data, literal, nameOf, Source } from '../../support/index.js';
import { inlineRule } from '../decode/inline-rules.js';
import {
  addContexts,
  applyStockRule,
  failureOf,
  hasFailed,
  type PendingChecks,
  type StockFailure,
} from './failures.js';
import { NotReproducible, orRefuse, UNUSUAL_VALUE } from './not-reproducible.js';

type ObjectChecker = (object: object, pending: PendingChecks) => StockFailure[] | undefined;

const NONE: readonly StockFailure[] = [];

/** Does what class-validator's `validate` does, with a generated function for each class. */
export class Checker {
  private readonly byClass = new WeakMap<AnyClass, ObjectChecker>();

  constructor(private readonly options: ValidatorOptions) {}

  /** The function for a class. It throws where the class cannot be reproduced. */
  of(target: AnyClass): ObjectChecker {
    let checker = this.byClass.get(target);
    if (!checker) this.byClass.set(target, (checker = this.generate(target)));
    return checker;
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
      return this.of(target as AnyClass)(value, pending);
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

  private generate(target: AnyClass): ObjectChecker {
    const { always, strictGroups, groups, whitelist, forbidUnknownValues } = this.options;
    const storage = validatorStorage();
    const validations = storage.getTargetValidationMetadatas(target, undefined, !!always, !!strictGroups, groups);
    if (validations.length === 0 && forbidUnknownValues !== false) {
      const constraints = { unknownValue: 'an unknown value was passed to the validate function' };
      return (object) => [{ ...failureOf(object, '', undefined), property: undefined, constraints }];
    }
    const properties = Object.entries(storage.groupByPropertyName(validations));
    const source = new Source();
    const listed = properties.filter(([, own]) => own.length > 0);
    const isUnknown = listed.map(([key]) => `key !== ${literal(key)}`).join(' && ') || 'true';
    const strip = `for (const key in object) {
      if (${isUnknown} && Object.hasOwn(object, key)) failures = ${source.bind(this)}.dropKey(object, key, failures);
    }`;
    return orRefuse(
      source.compile<ObjectChecker>(`return function check(object, pending) {
        let failures, failure, v;
        ${whitelist ? strip : ''}
        ${properties.map(([key, own]) => this.stepOf(target, key, own, source)).join('\n')}
        return failures;
      }`),
    );
  }

  private stepOf(target: AnyClass, key: string, validations: readonly Validation[], source: Source): string {
    const ofType = (type: string): Validation[] => validations.filter((validation) => validation.type === type);
    if (ofType('promiseValidation').length > 0)
      throw new NotReproducible(`${nameOf(target)}.${key} has @ValidatePromise.`);
    const name = literal(key);
    const apply = (type: string): string[] =>
      ofType(type)
        .flatMap(rulesOf)
        .map((rule) => {
          const call = `failure = ${source.bind(applyStockRule)}(${source.bind(rule)}, object, ${name}, v, failure, ${source.bind(this.options)}, pending);`;
          const test = inlineRule(rule, source);
          return test === undefined ? call : `if (!(${test})) ${call}`;
        });
    // `&`, not `&&`: class-validator runs every condition, even after one is false.
    const conditions = ofType('conditionalValidation').map((condition) =>
      isOptional(condition)
        ? '(v !== undefined && v !== null)'
        : `!!${source.bind(condition.constraints[0])}(object, v)`,
    );
    const { skipUndefinedProperties, skipNullProperties, skipMissingProperties } = this.options;
    const isChecked = [
      ...(skipUndefinedProperties === true || skipMissingProperties === true ? ['v !== undefined'] : []),
      ...(skipNullProperties === true || skipMissingProperties === true ? ['v !== null'] : []),
    ];
    const nestings = ofType('nestedValidation');
    const descend = `failure = ${source.bind(this)}.descend(${source.bind(nestings)}, object, ${name}, v, failure, pending);`;
    const withContext = [...ofType('isDefined'), ...validations].filter(({ context }) => context);
    return `v = object[${name}];
      if (${conditions.join(' & ') || 'true'}) {
        failure = undefined;
        ${apply('isDefined').join('\n')}
        if (${isChecked.join(' && ') || 'true'}) {
          ${apply('customValidation').join('\n')}
          ${nestings.length > 0 ? descend : ''}
        }
        if (failure !== undefined) (failures ??= []).push(${source.bind(addContexts)}(failure, ${source.bind(withContext)}));
      }`;
  }
}
