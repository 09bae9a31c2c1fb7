import { CALL_GROUPS, type DecodeRun, isOneOfMany, planOnce } from '../../codec-runtime/index.js';
import {
  carryErrorParts,
  carryStack,
  type Factory,
  factoryOf,
  type InputField,
  type InputPlan,
  isErrorClass,
  modelOf,
  OWN_READING,
  planInput,
  type ReadingPolicy,
  shapeOfImplied,
  type Tagging,
} from '../../model/index.js';
import { nearestVariant } from '../../registry/index.js';
import { type AnyClass, type Data, isData, isInstance, nameOf, perClass, perObject } from '../../support/index.js';
import { refuseUnknownValue } from './check-built.js';
import { checkField } from './check.js';
import { checkedConfig, type DecodeConfig, decodeConfigOf, inSharedConfig, type Reader } from './config.js';
import { createFrom, draftOf, keepsKeys } from './create.js';
import { generateClassReader, primitiveTestOf } from './generate-reader.js';
import { OtherKeys } from './other-keys.js';
import { fieldReader, type FieldReader } from './read-field.js';
import { slotOf } from './read-shape.js';
import { refusePrimitive, tidyIssues } from './tidy-issues.js';
import { keepingOwnKeys } from './transforms/closed-keys.js';
import { copyFieldReader } from './transforms/copies.js';

/** A class's plan, with the parts that carry it out. */
export interface ClassParts {
  readonly plan: InputPlan;
  readonly config: DecodeConfig;
  readonly fields: readonly FieldReader[];
  readonly otherKeys: OtherKeys;
  /** Whether the fields go to a draft first, and from there to `create`. */
  readonly creates: boolean;
  readonly make: Factory;
}

const UNTAGGED = {};

// Cached, since `patch` asks for plans on every call.
const plans = perObject((config: DecodeConfig) =>
  perClass((target) =>
    perObject((key: object) =>
      planOnce(config.groups, () => makePlan(target, config, key === UNTAGGED ? undefined : (key as Tagging))),
    ),
  ),
);

/** The plan that a class is read by in a config. */
export function inputPlanOf(target: AnyClass, config: DecodeConfig, tagging?: Tagging): InputPlan {
  if (config.shared) return inSharedConfig(config, (shared) => inputPlanOf(target, shared, tagging));
  return plans(config)(target)(tagging ?? UNTAGGED)();
}

function makePlan(target: AnyClass, config: DecodeConfig, tagging: Tagging | undefined): InputPlan {
  const plan = planInput(target, config, tagging);
  // A class without validators that nothing asks to validate is a mere container, as it is to class-transformer.
  const isContainer = !config.checked && !tagging && plan.fields.length === 0;
  return isContainer ? planInput(target, keepingSettings(config)) : plan;
}

const keepingSettings = perObject((config: DecodeConfig): DecodeConfig => ({ ...config, mode: 'keep' }));

// The plans of a class for different groups have most of their fields in common.
const sharedFieldReaders = perObject((config: DecodeConfig) =>
  perObject((field: InputField) => readerOfField(field, config)),
);

const configUnder = perObject((config: DecodeConfig) =>
  perObject((policy: ReadingPolicy) => decodeConfigOf({ ...config, policy })),
);
const uncheckedConfig = perObject((config: DecodeConfig) => decodeConfigOf({ ...config, checked: false }));

function readerOfField(field: InputField, config: DecodeConfig): FieldReader {
  return (config.readsCopies ? copyFieldReader : fieldReader)(field, config);
}

/** Makes the reader of an ordinary class, or of a variant's fields. */
export function classReader(target: AnyClass, given: DecodeConfig, tagging?: Tagging): Reader {
  const policy = nearestVariant(target) ? OWN_READING : given.policy;
  if (!given.checked && policy.isUnbuildable(target)) return foreignReader(target, given);
  const make = policy.factoryOf(target);
  const creates = policy.isCreated(target);
  // `create` must only ever get validated fields.
  const outer = creates ? checkedConfig(given) : given;
  const followsCall = given.groups === CALL_GROUPS;
  const config = configUnder(outer)(policy);
  const plan = inputPlanOf(target, config, tagging);
  const fields = plan.fields.map(followsCall ? sharedFieldReaders(config) : (field) => readerOfField(field, config));
  const keptReader = (key: string): Reader =>
    slotOf(shapeOfImplied(policy.impliedType(target, key, config), config.coerce), uncheckedConfig(config)).read;
  const otherKeys = new OtherKeys(plan, creates, keptReader);
  const parts = { plan, config, fields, otherKeys, creates, make };
  const isRefused = plan.isUnknown && config.checked;
  const primitiveTests = followsCall && isOneOfMany() ? plan.fields.map(primitiveTestOf) : undefined;
  const read: Reader = (input, run, depth) => {
    if (!isData(input)) return refuseNonObject(input, run, depth, config, read);
    if (isRefused) return (refuseUnknownValue(run), input);
    run.enter(depth);
    const { count: mark, failures } = run;
    const filled = creates ? draftOf(plan) : (make(input) as Data);
    if (!creates) otherKeys.inspectInstance(filled);
    for (const { write } of fields) write(filled, input, run, depth);
    if (!creates || keepsKeys(plan)) otherKeys.read(filled, input, run, depth);
    // The fields of a transform's copy were not validated while they were read.
    const source = config.readsCopies ? undefined : input;
    for (let at = 0; config.checked && at < fields.length; at++) {
      const { field } = fields[at] as FieldReader;
      const isValid = primitiveTests && field.direct && primitiveTests[at]?.(filled[field.key]);
      if (!isValid) checkField(field, filled, source, config, run, depth, mark);
    }
    const instance = creates ? createFrom(parts, filled, input, run, depth, failures) : filled;
    if (run.count !== mark) tidyIssues(plan, run, mark);
    return instance;
  };
  const fastest = isRefused || config.readsCopies || primitiveTests ? read : (generateClassReader(parts, read) ?? read);
  const meetsTransforms =
    config.forTransform || plan.fields.some(({ nested, transforms }) => nested && transforms.length > 0);
  const reader = meetsTransforms && policy.trustsTransforms ? keepingOwnKeys(plan, fastest) : fastest;
  return isErrorClass(target) ? keepingErrorParts(target, reader) : reader;
}

/** An error that is passed in as it is keeps its message, its cause and its stack, which no JSON could have set. */
function keepingErrorParts(target: AnyClass, read: Reader): Reader {
  const decorated = Object.fromEntries(modelOf(target).fields);
  return (input, run, depth) => {
    const error = read(input, run, depth) as object;
    if (!isInstance(input, target) || error === input) return error;
    carryErrorParts(input as object, error, decorated);
    carryStack(input as object, error);
    return error;
  };
}

/** A class such as `Decimal` cannot be built here, but its text can go on to a `@Transform` that builds it. */
function foreignReader(target: AnyClass, config: DecodeConfig): Reader {
  return (input, run, depth) => {
    if (!isData(input)) return refuseNonObject(input, run, depth, config);
    if (isInstance(input, target)) return input;
    // Without a transform the class is declared wrongly, and `factoryOf` throws the error that says so.
    if (!config.forTransform) factoryOf(target);
    return run.mismatch(input, 'isObject', `must not be an object: ${nameOf(target)} cannot be built from one`);
  };
}

/** Reports a primitive or an array where an object is declared. In a DTO, an array's members are validated too. */
export function refuseNonObject(
  input: unknown,
  run: DecodeRun,
  depth: number,
  { checked, policy }: DecodeConfig,
  read?: Reader,
): unknown {
  if (!Array.isArray(input)) return checked ? refusePrimitive(input, run) : input;
  run.mismatch(input, 'isObject', 'must be an object, not an array');
  run.enter(depth);
  for (let at = 0; policy.acceptsArrayOrObject && read && depth > 1 && at < input.length; at++) {
    const mark = run.count;
    read(input[at], run, depth + 1);
    if (run.nest(mark, at)) break;
  }
  return input;
}
