import { types } from 'node:util';
import { instanceToInstance, Transform, TransformationType, type TransformFnParams, Type } from 'class-transformer';
import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { type DecodeRun, isPending, issuesOf, settle } from '../codec-runtime/index.js';
import {
  addInheritedValidation,
  FIELD,
  type FieldModel,
  fieldsOfOptions,
  type HeldField,
  heldFieldListeners,
  leafOf,
  modelOf,
  noteOrigin,
  ONE_OF_CONSTRAINT,
  originOf,
  reachesSecrets,
  type Shape,
  shapeOfHeldField,
  STOCK_ONLY,
  transformerDecoratorsOf,
  validationsOf,
  validatorStorage,
  withoutStandard,
} from '../model/index.js';
import { variantListeners } from '../registry/index.js';
import { classOf, type Data, isObject, isPlainObject, isThenable, nameOf, readKey } from '../support/index.js';
import type { Decoded } from './decode/async-schemas.js';
import { checkBuilt } from './decode/check-built.js';
import { decodeConfigOf, type Reader } from './decode/config.js';
import { rootConfig, startRun } from './decode/decoder.js';
import { readPlain } from './decode/read-plain.js';
import { slotOf } from './decode/read-shape.js';
import { nameSchemaSubjects } from './decode/read-standard.js';
import { holdsOutput } from './decode/standard-field.js';
import { buildRest } from './decode/transform-result.js';
import { encodeAny } from './encode/encode.js';
import { afterReading, checkForStock, convertForStock, readForStock } from './stock-standard.js';
import { patchStockValidations } from './stock-validations.js';

/** A placeholder for bad input that may contain a secret, since a `ValidationError` shows the field's value. */
class RefusedInput {}

const refusedInputs = new WeakMap<object, unknown>();
/** By the placeholder in a field: the reading that async schemas have yet to finish. */
const awaitedInputs = new WeakMap<object, Promise<Decoded>>();
/** The object that class-transformer is making of each source. It gives that to `@Type`, but not to `@Transform`. */
const newObjects = new WeakMap<object, object>();

/** Makes each held field that is declared from now on work under stock `plainToInstance`, `instanceToPlain` and `validate`. */
export function bridgeHeldFields(): void {
  heldFieldListeners.push(registerWithStock);
  // Nest's mapped types copy only what the two libraries have recorded. A field with `@ValidateNested` is there already.
  variantListeners.push(({ variant, options }) => {
    for (const [key, field] of fieldsOfOptions(options)) {
      const recorded = validationsOf(variant).get(key) ?? [];
      if (!recorded.some(({ type }) => type === 'nestedValidation')) registerWithStock(variant.prototype, key, field);
    }
  });
}

function registerWithStock(prototype: object, key: string, field: HeldField): void {
  const target = prototype.constructor;
  let known: Shape | undefined;
  let isSecret: boolean | undefined;
  const shape = (): Shape => (known ??= shapeOfHeldField(field, `${nameOf(target)}.${key}`));

  function transform({ value, obj, type, options: { groups } }: TransformFnParams): unknown {
    // The serializer goes on writing a variant's `config` and payload by their own decorators.
    if (field.by === '@Variant' && type !== TransformationType.PLAIN_TO_CLASS) return value;
    if (type === TransformationType.CLASS_TO_PLAIN) return toPlain(value, shape(), groups);
    const hasSchema = leafOf(shape()).is === 'standard';
    const holder = newObjects.get(obj as object);
    if (hasSchema && holdsOutput(obj as Data, key)) return copyOfOutput(obj as Data, key, holder);
    if (type === TransformationType.CLASS_TO_CLASS) return cloneContent((obj as Data)[key], value, shape());
    if (!hasSchema && (value === null || value === undefined)) return value;
    const owner = hasSchema && holder && modelOf(classOf(holder)).fields.has(key) ? classOf(holder) : target;
    const { exposure, held = field } = modelOf(owner).fields.get(key) as FieldModel;
    const { name, transforms } = exposure(type, groups);
    const config = rootConfig({ groups }, 'strip', false);
    // `value` is class-transformer's copy, which lacks some keys and may have been converted by its emitted type.
    const given: unknown = transforms.length > 0 ? value : (readKey(obj as Data, name) ?? value);
    if (hasSchema) {
      const isEarly = transforms.length > 0 && transformerDecoratorsOf(owner).endsInUserTransform(key, type);
      return convertForStock({ holder, key, field: held, shape: shape(), isEarly }, given);
    }
    const read: Reader = (input, run, depth) =>
      transforms.length > 0
        ? buildRest(input, shape(), config, run, depth, true)
        : slotOf(shape(), config).read(input, run, depth);
    const reading = readForStock(read, given);
    if (!isThenable(reading) && reading.run.failures === 0) return reading.value;
    isSecret ??= reachesSecrets(shape());
    if (isThenable(reading)) {
      const isShown = !isSecret && (Array.isArray(given) || isPlainObject(given));
      const waiting = !isShown ? new RefusedInput() : Array.isArray(given) ? [...(given as unknown[])] : { ...given };
      awaitedInputs.set(waiting, reading);
      return waiting;
    }
    // Bad input stays as it is, for `validate` to explain.
    if (!isSecret) return given;
    const refused = new RefusedInput();
    refusedInputs.set(refused, given);
    return refused;
  }

  Transform(Object.assign(transform, { [STOCK_ONLY]: true }))(prototype, key);
  // Before any transform, class-transformer would call a scalar's constructor without arguments, and Decimal's throws.
  if (field.by === '@Holds') {
    Type((help) => {
      const leaf = isPlainObject(help?.newObject) ? undefined : leafOf(shape()).is;
      if (help && leaf === 'standard' && isObject(help.object)) newObjects.set(help.object, help.newObject as object);
      return leaf === 'scalar' || leaf === 'standard' ? Object : (undefined as never);
    })(prototype, key);
  }
  // The storage finds a validator by its class, for which any unique key will do.
  const constraintCls = (): void => undefined;
  const instance = validatorOf(field, shape);
  validatorStorage().addConstraintMetadata({ target: constraintCls, name: ONE_OF_CONSTRAINT, async: false, instance });
  const validation = { type: 'customValidation', name: ONE_OF_CONSTRAINT, always: true, groups: [], [FIELD]: field };
  addInheritedValidation({ ...validation, constraints: [], target, propertyName: key, constraintCls });
  patchStockValidations();
}

function toPlain(value: unknown, shape: Shape, groups: string[] | undefined): unknown {
  const leaf = leafOf(shape);
  if (leaf.is === 'scalar' && !leaf.scalar.encode) return undefined;
  // A parent's held field may have encoded it already.
  return isPlainData(value) ? value : encodeAny(value, withoutStandard(shape), groups);
}

/** A schema's output in an instance that is converted again, as by a second pipe. */
function copyOfOutput(source: Data, key: string, holder: object | undefined): unknown {
  const copy = readPlain(source[key], startRun({}, false), 1);
  if (holder) noteOrigin(holder, key, copy, originOf(source, key) ?? 'code');
  return copy;
}

/** `instanceToInstance` would empty a scalar, and without a `@Type` it would make a Map of each member of a Map. */
function cloneContent(original: unknown, copied: unknown, shape: Shape): unknown {
  const leaf = leafOf(shape);
  const copy = (member: unknown): unknown => {
    if (leaf.is === 'scalar' && leaf.scalar.is(member)) return leaf.scalar.clone(member);
    if (types.isMap(member)) return new Map([...member].map(([key, inner]) => [key, copy(inner)]));
    if (types.isSet(member)) return new Set([...member].map(copy));
    if (Array.isArray(member)) return member.map(copy);
    if (!isPlainObject(member)) return instanceToInstance(member);
    return Object.fromEntries(Object.entries(member).map(([key, inner]) => [key, copy(inner)]));
  };
  return leaf.is === 'scalar' || leaf.is === 'standard' || types.isMap(original) || types.isSet(original)
    ? copy(original)
    : copied;
}

/** Whether a field holds nothing that was built. */
function isPlainData(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint';
  return (isPlainObject(value) || Array.isArray(value)) && Object.values(value).every(isPlainData);
}

// `@ValidateNested` would not do: it cannot enter a record, and its `whitelist` deletes the tag field.
function validatorOf({ optional, nullable }: HeldField, shape: () => Shape): ValidatorConstraintInterface {
  const messages = new WeakMap<object, string>();
  const check = (content: unknown, run: DecodeRun, depth: number): unknown => {
    if (content === undefined) return optional || run.refuse('isDefined', 'is required');
    if (content === null) return nullable || run.refuse('isDefined', 'should not be null');
    const value = refusedInputs.get(content) ?? content;
    // `transform` leaves bad input as plain data, so it is read again for its issues.
    if (isPlainData(value)) slotOf(shape(), rootConfig({})).read(value, run, depth);
    return (
      run.failures > 0 ||
      checkBuilt(content, shape(), decodeConfigOf({ ...rootConfig({}), checksOutputs: true }), run, depth)
    );
  };
  const inspect = (value: unknown, args: ValidationArguments): Decoded | Promise<Decoded> => {
    const isEmpty = value === null || value === undefined;
    const isAnswered = isEmpty && (shape().is !== 'standard' || (value === null ? nullable : optional));
    if (!isAnswered && leafOf(shape()).is === 'standard') return checkForStock(value, args, shape());
    const awaited = awaitedInputs.get(value as object);
    if (!awaited) return readForStock(check, value);
    return awaited.then((decoded) => {
      if (decoded.run.failures > 0) return { value, run: copyOfFailures(decoded.run) };
      Reflect.set(args.object, args.property, decoded.value);
      return readForStock(check, decoded.value);
    });
  };
  return {
    validate: (value: unknown, args: ValidationArguments) =>
      afterReading(inspect(value, args), ({ run }) => {
        run.nest(0, args.property);
        const conclude = (): boolean => {
          nameSchemaSubjects(run);
          const lines = issuesOf(run).map(({ path, message }) => [...path.slice(0, -1), message].join('.'));
          messages.set(args.object, lines.filter((_, at) => !run.issues[at]?.verdict).join('; '));
          return run.failures === 0;
        };
        return isPending(run) && run.failures === 0 ? settle(run).then(conclude) : conclude();
      }),
    defaultMessage: ({ object }: ValidationArguments) => messages.get(object) ?? '',
  };
}

/** Copies the issues, since `validate` extends their paths and may be called again. */
function copyOfFailures({ issues }: DecodeRun): DecodeRun {
  const run = startRun({}, true);
  for (const issue of issues) run.add({ ...issue, path: [...issue.path] });
  return run;
}
