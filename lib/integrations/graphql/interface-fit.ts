import { GraphQLISODateTime } from '@nestjs/graphql';
import { GraphQLBoolean, GraphQLFloat, GraphQLString } from 'graphql';
import { type ArgumentRecord, type FieldRecord, referenceOf } from './nest-metadata.js';

// GraphQL's rule for a field that implements an interface's, applied to Nest's records before there is a schema.

/** Whether a class's type implements an interface. */
export type Implements = (target: unknown, wanted: unknown) => boolean;

const SYNONYMS = new Map<unknown, unknown>([
  [String, GraphQLString],
  [Boolean, GraphQLBoolean],
  [Number, GraphQLFloat],
  [Date, GraphQLISODateTime],
]);

/** What a field or an argument names, with one reference for each built-in scalar. */
export function typeNamedBy(typed: FieldRecord | ArgumentRecord): unknown {
  const reference = referenceOf(typed);
  return SYNONYMS.get(reference) ?? reference;
}

/** Whether a type with the field `own` may implement an interface with the field `wanted`. */
export function fits(own: FieldRecord, wanted: FieldRecord, implementsType: Implements): boolean {
  const [type, wantedType] = [typeNamedBy(own), typeNamedBy(wanted)];
  const [form, wantedForm] = [formOf(own), formOf(wanted)];
  return (
    (type === wantedType || implementsType(type, wantedType)) &&
    form.depth === wantedForm.depth &&
    (wantedForm.isNullable || !form.isNullable) &&
    (wantedForm.hasNullElements || !form.hasNullElements) &&
    takesArguments(own.methodArgs ?? [], wanted.methodArgs ?? [])
  );
}

function takesArguments(own: readonly ArgumentRecord[], wanted: readonly ArgumentRecord[]): boolean {
  const isSame = (one: ArgumentRecord, other: ArgumentRecord): boolean =>
    one.name === other.name &&
    typeNamedBy(one) === typeNamedBy(other) &&
    JSON.stringify(formOf(one)) === JSON.stringify(formOf(other));
  const isOptional = (one: ArgumentRecord): boolean => formOf(one).isNullable || one.options.defaultValue !== undefined;
  return (
    wanted.every((other) => own.some((one) => isSame(one, other))) &&
    own.every((one) => isOptional(one) || wanted.some((other) => isSame(one, other)))
  );
}

/** Nest fills in the depth when a field's type is first asked for. */
function formOf({ options }: FieldRecord | ArgumentRecord): {
  depth: number;
  isNullable: boolean;
  hasNullElements: boolean;
} {
  const { nullable, isArray, arrayDepth = 1 } = options;
  return {
    depth: isArray ? arrayDepth : 0,
    isNullable: nullable === true || nullable === 'itemsAndList',
    hasNullElements: nullable === 'items' || nullable === 'itemsAndList',
  };
}
