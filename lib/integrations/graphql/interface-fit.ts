import { GraphQLISODateTime } from '@nestjs/graphql';
import { GraphQLBoolean, GraphQLFloat, GraphQLScalarType, GraphQLString } from 'graphql';
import {
  allTyped,
  type ArgumentRecord,
  enumRecordOf,
  type FieldRecord,
  namedRecords,
  referenceOf,
  typeRecordOf,
  unionRecordOf,
} from './nest-metadata.js';

// GraphQL's rules for a type that implements an interface, applied to Nest's records before there is a schema.

/** Whether a class's type implements an interface. */
export type Implements = (target: unknown, wanted: unknown) => boolean;

const SYNONYMS = new Map<unknown, unknown>([
  [String, GraphQLString],
  [Boolean, GraphQLBoolean],
  [Number, GraphQLFloat],
  [Date, GraphQLISODateTime],
]);

/** What a field or an argument names, with one reference for each built-in scalar. */
function typeNamedBy(typed: FieldRecord | ArgumentRecord): unknown {
  const reference = referenceOf(typed);
  return SYNONYMS.get(reference) ?? reference;
}

/** Whether a type with the field `own` may implement an interface with the field `wanted`. */
export function fitsInterfaceField(own: FieldRecord, wanted: FieldRecord, implementsType: Implements): boolean {
  const [type, wantedType] = [typeNamedBy(own), typeNamedBy(wanted)];
  const [form, wantedForm] = [wrappingOf(own), wrappingOf(wanted)];
  return (
    (type === wantedType || implementsType(type, wantedType)) &&
    form.depth === wantedForm.depth &&
    (wantedForm.isNullable || !form.isNullable) &&
    (wantedForm.hasNullElements || !form.hasNullElements) &&
    acceptsArguments(own.methodArgs ?? [], wanted.methodArgs ?? [])
  );
}

function acceptsArguments(own: readonly ArgumentRecord[], wanted: readonly ArgumentRecord[]): boolean {
  const isSame = (one: ArgumentRecord, other: ArgumentRecord): boolean =>
    one.name === other.name &&
    typeNamedBy(one) === typeNamedBy(other) &&
    JSON.stringify(wrappingOf(one)) === JSON.stringify(wrappingOf(other));
  const isOptional = (one: ArgumentRecord): boolean =>
    wrappingOf(one).isNullable || one.options.defaultValue !== undefined;
  return (
    wanted.every((other) => own.some((one) => isSame(one, other))) &&
    own.every((one) => isOptional(one) || wanted.some((other) => isSame(one, other)))
  );
}

/** Nest fills in the depth when a field's type is first asked for. */
function wrappingOf({ options }: FieldRecord | ArgumentRecord): {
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

/** Whether a derived type, and those that it leads to, can join a schema: no other type has one of their names. */
export function hasFreeNames(target: object): boolean {
  const reached = new Set<unknown>([target]);
  const names = new Map<string, unknown>();
  try {
    for (const reference of reached) {
      const [record, union] = [typeRecordOf(reference, 'output'), unionRecordOf(reference)];
      const named =
        record ?? union ?? enumRecordOf(reference) ?? (reference instanceof GraphQLScalarType ? reference : undefined);
      if (named) names.set(named.name, named);
      for (const inner of union?.typesFn() ?? record?.properties?.map(typeNamedBy) ?? []) reached.add(inner);
    }
  } catch {
    // A kind inside it has a mistake.
    return false;
  }
  const scalars = allTyped()
    .map(referenceOf)
    .filter((reference) => reference instanceof GraphQLScalarType);
  return [...namedRecords(), ...scalars].every((named) => (names.get(named.name) ?? named) === named);
}
