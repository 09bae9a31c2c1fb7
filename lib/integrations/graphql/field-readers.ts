import { isDeepStrictEqual } from 'node:util';
import type { FieldMiddleware } from '@nestjs/graphql';
import { GraphQLScalarType, isSpecifiedScalarType } from 'graphql';
import { encodeField } from '../../json/index.js';
import { narrowOutput, type OutputPlan, planOutput, scalarOfClass, serialized } from '../../model/index.js';
import { ENTRY, type VariantEntry } from '../../registry/index.js';
import {
  type AnyClass,
  classOf,
  type Data,
  isObject,
  isPlainObject,
  isThenable,
  perClass,
} from '../../support/index.js';
import type { FieldRecord } from './nest-metadata.js';

/** Which fields of a class go out, and how. GraphQL asks only for those that a type declares, so none is withheld. */
export const planOf = perClass((target): OutputPlan => ({ ...planOutput(target, []), withholds: () => undefined }));

/** The plan for a value of the class `own` where `target` is declared. What either hides stays in. */
const plansUnder = perClass((target) =>
  perClass((own): OutputPlan => (own === target ? planOf(own) : narrowOutput(planOf(own), planOf(target)))),
);

const originals = (serialized.originals ??= new WeakMap());

/** The value that a resolver returned, where `ClassSerializerInterceptor` has made a plain object of it. */
export function instanceBehind(value: unknown): Data {
  return (originals.get(value as object) ?? value) as Data;
}

/** A held field reaches the serializer as JSON, which has no class. Where that left it whole, the field itself is read. */
function isSerializersOwn(shown: unknown): boolean {
  const original = originals.get(shown as object);
  return original !== undefined && !(isPlainObject(original) && isDeepStrictEqual(original, shown));
}

/** Whether a type is given a field's JSON. Objects, dates and scalars that convert take the value itself. */
export function takesJson(reference: unknown): boolean {
  if (reference instanceof GraphQLScalarType) return isSpecifiedScalarType(reference) || handsOnObjects(reference);
  return scalarOfClass(reference)?.primitive !== undefined;
}

function handsOnObjects(scalar: GraphQLScalarType): boolean {
  const probe = {};
  try {
    // graphql 17 calls `coerceOutputValue`.
    const { coerceOutputValue = scalar.serialize } = scalar as { coerceOutputValue?: (value: unknown) => unknown };
    return coerceOutputValue.call(scalar, probe) === probe;
  } catch {
    return false;
  }
}

/** Reads a field of a derived type. */
export function readerOf(target: AnyClass, key: string, asJson: boolean, hasFields = false): FieldMiddleware<Data> {
  const planFor = plansUnder(target);
  return ({ source: given }) => {
    const source = instanceBehind(given);
    const plan = planFor(classOf(source));
    if (source !== given) {
      // What the serializer's options have left out stays out, at any depth.
      const shown = given[plan.fields.get(key)?.name ?? key];
      if (shown === undefined) return undefined;
      if (hasFields && [shown].flat(Infinity).some(isSerializersOwn)) return shown;
    }
    if (asJson) return encodeField(plan, key, source);
    const held = plan.fields.has(key) || plan.passes(key) ? source[key] : undefined;
    return typeof held === 'function' ? held.call(source) : held;
  };
}

/** For each `@Field`, the classes that have or inherit it, by the names of their types. */
const holders = new WeakMap<FieldRecord, Map<string, AnyClass>>();

/**
 * Guards a field of a class that lists its fields itself. Nest reads it as ever, unless the value's class hides or
 * transforms it, or an object would go out through a scalar.
 */
export function guardListedField(field: FieldRecord, target: AnyClass, typeName: string): void {
  const known = holders.get(field);
  if (known) return void known.set(typeName, target);
  const classes = new Map([[typeName, target]]);
  holders.set(field, classes);
  const key = field.name;
  const asJson = takesJson(field.typeFn());
  const guard: FieldMiddleware<Data> = (context, next) => {
    const { source: given, info } = context;
    const declared = classes.get(info?.parentType.name ?? '') ?? (field.target as AnyClass);
    const source = instanceBehind(given);
    const plan = plansUnder(declared)(classOf(source));
    const planned = plan.fields.get(key);
    if (!planned && !plan.passes(key) && !isTagOf(source, key)) return undefined;
    if (planned?.transforms.length) return readerOf(declared, key, true)(context, next);
    const held = asJson && source === given ? source[key] : undefined;
    if (held === undefined) return next();
    const needsEncoding = typeof held === 'bigint' || (isObject(held) && !isThenable(held) && !(held instanceof Date));
    return needsEncoding ? encodeField(plan, key, source) : held;
  };
  field.middleware = [...(field.middleware ?? []), guard];
}

/** Whether a key is the tag field of a variant, or of its prototype. The tag always goes out. */
export function isTagOf(value: object, key: string): boolean {
  return (value as { [ENTRY]?: VariantEntry })[ENTRY]?.table.discriminator === key;
}
