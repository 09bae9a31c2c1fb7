import { types } from 'node:util';
import { instanceToInstance, Transform, TransformationType, type TransformFnParams } from 'class-transformer';
import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import type { NestedField } from '../registry/nested-fields.js';
import { isPlainObject } from '../registry/objects.js';
import { nameOf } from '../registry/wording.js';
import { checkBuilt } from './decode/check.js';
import { rootScope, startRun } from './decode/decoder.js';
import { isPending, issuesOf, readRoot, settle } from './decode/outcome.js';
import { slotOf } from './decode/read-shape.js';
import type { Reader } from './decode/scope.js';
import { encodeAny } from './encode/encode.js';
import { shapeOfNestedField } from './plan/declaration.js';
import { FIELD } from './plan/one-of-fields.js';
import { ONE_OF_CONSTRAINT } from './plan/rules.js';
import type { Shape } from './plan/shape.js';
import { exposureOf, STOCK_ONLY } from './plan/transformer-metadata.js';
import { validatorStorage } from './plan/validator-metadata.js';
import { type Data, take } from './values.js';

/** Makes a `@OneOf` field work under stock `plainToInstance`, `instanceToPlain` and `validate`. */
export function registerWithStock(prototype: object, key: string, field: NestedField): void {
  const target = prototype.constructor;
  let known: Shape | undefined;
  const shape = (): Shape => (known ??= shapeOfNestedField(field, `${nameOf(target)}.${key}`));

  function transform({ value, obj, type, options: { groups } }: TransformFnParams): unknown {
    if (type === TransformationType.CLASS_TO_PLAIN)
      return isPlainData(value) ? value : encodeAny(value, shape(), groups);
    if (value === null || value === undefined) return value;
    if (type === TransformationType.CLASS_TO_CLASS) return copyOfMap((obj as Data)[key]) ?? value;
    // `value` is class-transformer's copy, which lacks some keys and may have been converted by its emitted type.
    const given = take(obj as Data, exposureOf(target, key, type, []).name) ?? value;
    const run = startRun({}, true);
    const built = readRoot(slotOf(shape(), rootScope({ groups }, 'strip', false)), given, run);
    // Bad input stays as it is, for `validate` to explain.
    return run.failures === 0 ? built : given;
  }

  Transform(Object.assign(transform, { [STOCK_ONLY]: true }))(prototype, key);
  const register = (type: string, instance: ValidatorConstraintInterface): void => {
    // The storage finds a validator by its class, for which any unique key will do.
    const constraintCls = (): void => undefined;
    validatorStorage().addConstraintMetadata({
      target: constraintCls,
      name: ONE_OF_CONSTRAINT,
      async: false,
      instance,
    });
    const validation = { type, name: ONE_OF_CONSTRAINT, always: true, groups: [], constraints: [], [FIELD]: field };
    validatorStorage().addValidationMetadata({ ...validation, target, propertyName: key, constraintCls });
  };
  const validator = validatorOf(field, shape);
  register('customValidation', validator);
  // A subclass's rule hides the inherited ones of its own type. A twin of the other type steps in then, for a
  // value that is present: that type runs even under `skipMissingProperties`.
  register('isDefined', {
    ...validator,
    validate: (value, args) =>
      value === undefined ||
      value === null ||
      !hidesInherited(args as ValidationArguments) ||
      validator.validate(value, args),
  });
}

// Without a `@Type`, class-transformer would make a Map of each member too.
function copyOfMap(held: unknown): Map<unknown, unknown> | undefined {
  return types.isMap(held) ? new Map([...held].map(([key, member]) => [key, instanceToInstance(member)])) : undefined;
}

function hidesInherited({ object, property }: ValidationArguments): boolean {
  const own = validatorStorage().validationMetadatas.get(object.constructor) ?? [];
  const rules = own.filter(({ propertyName, type }) => propertyName === property && type === 'customValidation');
  return rules.length > 0 && !rules.some(({ name }) => name === ONE_OF_CONSTRAINT);
}

/** Whether a field holds no variants: they were never built, or a parent's `@OneOf` has already encoded them. */
function isPlainData(value: unknown): boolean {
  const isData = (member: unknown): boolean =>
    typeof member !== 'object' || isPlainObject(member) || Array.isArray(member);
  return isData(value) && Object.values(value ?? {}).every((member) => member === null || isData(member));
}

// `@ValidateNested` would not do: it cannot enter a record, and its `whitelist` deletes the tag field.
function validatorOf({ optional, nullable }: NestedField, shape: () => Shape): ValidatorConstraintInterface {
  const messages = new WeakMap<object, string>();
  const check: Reader = (value, run, depth) => {
    if (value === undefined) return optional || run.refuse('isDefined', 'is required');
    if (value === null) return nullable || run.refuse('isDefined', 'should not be null');
    // Plain data is what `transform` gave up on.
    if (isPlainData(value)) slotOf(shape(), rootScope({})).read(value, run, depth);
    return run.failures > 0 || checkBuilt(value, shape(), rootScope({}), run, depth);
  };
  return {
    validate(value: unknown, { object, property }: ValidationArguments) {
      const run = startRun({}, true);
      readRoot({ read: check }, value, run);
      run.nest(0, property);
      const conclude = (): boolean => {
        const lines = issuesOf(run).map(({ path, message }) => [...path.slice(0, -1), message].join('.'));
        messages.set(object, lines.filter((_, at) => !run.findings[at]?.verdict).join('; '));
        return run.failures === 0;
      };
      return isPending(run) && run.failures === 0 ? settle(run).then(conclude) : conclude();
    },
    defaultMessage: ({ object }: ValidationArguments) => messages.get(object) ?? '',
  };
}
