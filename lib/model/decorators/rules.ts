import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { type Class, isThenable, nameOf } from '../../support/index.js';
import { type Author, authorOfValidator, type NamedValidator } from './authorship.js';
import { type BuiltIn, builtInOf, isBuiltInName } from './built-in-rules.js';
import { heldFieldOf } from './held-fields.js';
import { type Constraint, isOptional, recordsOn, type Validation, validatorStorage } from './validator-metadata.js';

/** Decides, from the object and the field's value, whether to validate. */
export type Condition = (object: object, value: unknown) => unknown;

/** One check of one field. */
export interface Rule {
  /** The code of its issue. */
  readonly code: string;
  /** The built-in validator whose name and default message it has, which implies the field's type. See `author` too. */
  readonly builtIn?: BuiltIn;
  /** Who wrote it. Only one that is surely class-validator's may be replaced by other code. */
  readonly author: () => Author;
  /** The decorator's arguments. */
  readonly constraints: unknown[];
  readonly each?: boolean;
  readonly async?: boolean;
  readonly condition?: Condition;
  readonly message?: string | ((args: ValidationArguments) => string);
  /** The decorator's `context`, which goes on its error. */
  readonly context?: object;
  /** Whether it runs even under `skipMissingProperties` and its kin, as `@IsDefined` does. */
  readonly neverSkipped?: boolean;
  readonly validator: () => ValidatorConstraintInterface;
}

/** What class-validator's decorators demand of one field. */
export interface Demands {
  /** Whether `null` and `undefined` skip every check. */
  readonly optional: boolean;
  readonly conditions: readonly Condition[];
  readonly rules: readonly Rule[];
  /** Its `@ValidateNested`. */
  readonly nesting: Validation | undefined;
  /** Whether `@ValidatePromise` asks to check what a promise in the field resolves to. */
  readonly awaitsValue: boolean;
}

/** The code of the validator that `@OneOf` registers for stock class-validator. The codec does its work itself. */
export const ONE_OF_CONSTRAINT = 'isVariantOfKind';

/**
 * Sorts a field's validations, which come nearest class first, by what they do.
 *
 * @param activeConditions - Picks the conditions that count.
 */
export function demandsOf(validations: readonly Validation[], activeConditions = nearestConditions): Demands {
  const ofType = (type: string): Validation[] => validations.filter((validation) => validation.type === type);
  const conditional = activeConditions(ofType('conditionalValidation'));
  const rules: Rule[] = [];
  for (const validation of [...ofType('isDefined'), ...ofType('customValidation')])
    if (!heldFieldOf(validation)) rules.push(...rulesOf(validation));
  return {
    optional: conditional.some(isOptional),
    conditions: conditional.filter((condition) => !isOptional(condition)).map(({ constraints }) => constraints[0]),
    rules,
    nesting: ofType('nestedValidation')[0],
    awaitsValue: ofType('promiseValidation').length > 0,
  };
}

/** The conditions of the nearest class that has any: a subclass's replace its parent's. */
export function nearestConditions(conditions: Validation[]): Validation[] {
  return conditions.filter(({ target }) => target === conditions[0]?.target);
}

/** The checks that one decorator makes. */
export function rulesOf(validation: Validation): Rule[] {
  return validatorStorage()
    .getTargetValidatorConstraints(validation.constraintCls)
    .map((constraint) => ruleOf(validation, constraint));
}

function ruleOf(validation: Validation, constraint: Constraint): Rule {
  const { constraints, each, message, type, context, validateIf: condition } = validation;
  const { name, async, target } = constraint;
  // `constraint.instance` asks the container, whose default scans all that it has built. class-validator wraps each use
  // of its own validators in a class without state, which needs no container.
  const isWrapper = nameOf(target) === 'CustomConstraint';
  const hasNoDependencies =
    isWrapper && (target as Class).length === 0 && Reflect.getOwnMetadataKeys(target as Class).length === 0;
  const isStateless = hasNoDependencies && isBuiltInName(name) && name === validation.name;
  let fixed = isStateless ? new (target as Class<ValidatorConstraintInterface>)() : undefined;
  const builtIn = builtInOf(validation, () => fixed ?? constraint.instance);
  const author = (): Author =>
    authorOfValidator(namedValidatorOf(validation), () => validatorsWithBuiltInNames(validation.target));
  // A user's class is asked for each time, since `useContainer` may change where it comes from.
  let isFixed: boolean | undefined;
  function validator(): ValidatorConstraintInterface {
    isFixed ??= isWrapper || (!!builtIn && author() !== 'user');
    return isFixed ? (fixed ??= constraint.instance) : constraint.instance;
  }
  const [code, neverSkipped] = [name || type, type === 'isDefined'];
  return { code, builtIn, author, constraints, each, async, condition, message, context, neverSkipped, validator };
}

function namedValidatorOf({ name = '', constraintCls }: Validation): NamedValidator {
  return { name, validate: constraintCls?.prototype?.validate };
}

/** The validators of a class that have the names of class-validator's own. */
function validatorsWithBuiltInNames(owner: unknown): NamedValidator[] {
  return recordsOn(owner)
    .filter(({ target, name }) => target === owner && isBuiltInName(name))
    .map(namedValidatorOf);
}

/** The rule of a field that `@OneOf`, `config` or `payload` declares. */
export function presenceRule(optional: boolean, nullable: boolean): Rule {
  const validator: ValidatorConstraintInterface = {
    validate: (value) => (value === undefined ? optional : value !== null || nullable),
    defaultMessage: (args) => (args?.value === null ? '$property should not be null' : '$property is required'),
  };
  return {
    code: 'isDefined',
    builtIn: 'isDefined',
    author: () => 'class-validator',
    constraints: [],
    validator: () => validator,
  };
}

/** Whether a field has one of these rules, on its elements or on itself. */
export function hasRule(rules: readonly Rule[], ...names: BuiltIn[]): boolean {
  return rules.some(({ builtIn }) => builtIn !== undefined && names.includes(builtIn));
}

/** Whether a rule lets `null` or `undefined` pass. A custom validator is not run, and is taken to refuse both. */
export function passesNothing(rule: Rule, value: null | undefined): boolean {
  const { builtIn, constraints, condition, validator } = rule;
  if (condition) return true;
  if (!builtIn || rule.async) return false;
  try {
    const outcome = validator().validate(value, { value, constraints, targetName: '', object: {}, property: '' });
    if (isThenable(outcome)) outcome.then(undefined, () => undefined);
    return outcome === true;
  } catch {
    // As in `decode`, a validator that throws has failed.
    return false;
  }
}

/** The codes of class-validator's checks that only text passes, and that can describe a date, a number or bytes. */
const TEXT_CODES =
  /^(is(\w*String|Iso8601|RFC3339|Base\d+|Hexadecimal|Hash|Ascii|Alphanumeric|Decimal|Json|DataURI|ByteLength|Length)|m(in|ax)Length|matches|contains)$/;

/** Whether a rule shows that its field holds text, whatever its TypeScript type says. */
export function demandsText({ code }: Rule): boolean {
  return TEXT_CODES.test(code);
}
