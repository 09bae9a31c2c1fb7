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
export const outputPlanOf = perClass((target): OutputPlan => ({
  ...planOutput(target, []),
  withholds: () => undefined,
}));

/** The plan for a value of the class `own` where `target` is declared. What either hides stays in. */
const plansForDeclared = perClass((target) =>
  perClass((own): OutputPlan =>
    own === target ? outputPlanOf(own) : narrowOutput(outputPlanOf(own), outputPlanOf(target)),
  ),
);

const originals = (serialized.originals ??= new WeakMap());

/** The value that a resolver returned, where `ClassSerializerInterceptor` has made a plain object of it. */
export function instanceBehind(value: unknown): Data {
  return (originals.get(value as object) ?? value) as Data;
}

/** Whether the serializer made this object from an instance, or changed the encoded data of a held field. */
function isSerializerOutput(shown: unknown): boolean {
  const original = originals.get(shown as object);
  return original !== undefined && !(isPlainObject(original) && isDeepStrictEqual(original, shown));
}

/** Whether a type is given a field's JSON. Objects, dates and scalars that convert take the value itself. */
export function takesJson(reference: unknown): boolean {
  if (reference instanceof GraphQLScalarType)
    return isSpecifiedScalarType(reference) || passesObjectsThrough(reference);
  return scalarOfClass(reference)?.primitive !== undefined;
}

/** Whether a custom scalar returns an object unchanged, as one for JSON does. It has no way to declare that. */
function passesObjectsThrough(scalar: GraphQLScalarType): boolean {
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
export function fieldReaderOf(
  target: AnyClass,
  key: string,
  asJson: boolean,
  hasFields = false,
): FieldMiddleware<Data> {
  const planFor = plansForDeclared(target);
  return ({ source: given }) => {
    const source = instanceBehind(given);
    const plan = planFor(classOf(source));
    if (source !== given) {
      // What the serializer's options have left out stays out, at any depth.
      const shown = given[plan.fields.get(key)?.name ?? key];
      if (shown === undefined) return undefined;
      if (hasFields && [shown].flat(Infinity).some(isSerializerOutput)) return shown;
    }
    if (asJson) return encodeField(plan, key, source);
    const member = plan.fields.has(key) || plan.passes(key) ? source[key] : undefined;
    return typeof member === 'function' ? member.call(source) : member;
  };
}

/** For each `@Field`, the classes that have or inherit it, by the names of their types. */
const ownersOfField = new WeakMap<FieldRecord, Map<string, AnyClass>>();

/**
 * Adds a middleware to a `@Field` that the user wrote. Nest reads the field as usual, unless the value's class hides or
 * transforms it, or an object would go out through a scalar.
 */
export function restrictListedField(field: FieldRecord, target: AnyClass, typeName: string): void {
  const known = ownersOfField.get(field);
  if (known) return void known.set(typeName, target);
  const classes = new Map([[typeName, target]]);
  ownersOfField.set(field, classes);
  const key = field.name;
  const asJson = takesJson(field.typeFn());
  const middleware: FieldMiddleware<Data> = (context, next) => {
    const { source: given, info } = context;
    const declared = classes.get(info?.parentType.name ?? '') ?? (field.target as AnyClass);
    const source = instanceBehind(given);
    const plan = plansForDeclared(declared)(classOf(source));
    const planned = plan.fields.get(key);
    if (!planned && !plan.passes(key) && !isTagOf(source, key)) return undefined;
    if (planned?.transforms.length) return fieldReaderOf(declared, key, true)(context, next);
    const member = asJson && source === given ? source[key] : undefined;
    if (member === undefined) return next();
    const needsEncoding =
      typeof member === 'bigint' || (isObject(member) && !isThenable(member) && !(member instanceof Date));
    return needsEncoding ? encodeField(plan, key, source) : member;
  };
  field.middleware = [...(field.middleware ?? []), middleware];
}

/** Whether a key is the tag field of a variant, or of its prototype. The tag always goes out. */
export function isTagOf(value: object, key: string): boolean {
  return (value as { [ENTRY]?: VariantEntry })[ENTRY]?.table.discriminator === key;
}
