import type { DecodeResult } from '../../../codec-runtime/index.js';
import { type Data, patcherOf } from '../../../support/index.js';
import { ENTRY_POINT } from '../peers.js';

// The parts of graphql-js that this folder uses. They are declared here, since this entry point must load without it.

/** Patches a type or a field of a schema. */
export const patchGraphql = patcherOf(ENTRY_POINT, { name: 'graphql', from: '16.0.0' });

/** A field's `resolve` or `subscribe`. */
export type Resolver = (source: unknown, args: Data, context: unknown, info: unknown) => unknown;

/** A field of any type, or an argument. */
export interface SchemaField {
  readonly name: string;
  readonly type: SchemaType;
  readonly args?: readonly SchemaField[];
  resolve?: Resolver;
  subscribe?: Resolver;
}

/** Any GraphQL type. Each class of type has some of these members. */
export interface SchemaType {
  readonly name?: string;
  /** The type inside a list or a non-null type. */
  readonly ofType?: SchemaType;
  /** What `inputOf` leaves on its types. */
  readonly extensions?: {
    readKind?(input: unknown): { readonly json: unknown; decode(): Promise<DecodeResult<unknown>> };
  };
  getFields?(): Record<string, SchemaField>;
  serialize?(value: unknown): unknown;
  /** What graphql 17 calls in place of `serialize`. */
  coerceOutputValue?(value: unknown): unknown;
  isTypeOf?(value: unknown, context: unknown, info: unknown): unknown;
  resolveType?(value: unknown, context: unknown, info: { schema: ExecutableSchema }, type?: SchemaType): unknown;
}

/** An executable schema. */
export interface ExecutableSchema {
  getTypeMap(): Record<string, SchemaType>;
  getPossibleTypes(type: SchemaType): readonly SchemaType[];
  getQueryType(): unknown;
  getMutationType(): unknown;
  getSubscriptionType(): unknown;
}

/** The name of a type's class, such as `GraphQLList`. */
export function classNameOf(type: SchemaType): string {
  return Reflect.get(type, Symbol.toStringTag);
}

/** Whether a type is a union or an interface. */
export function isAbstract(type: SchemaType): boolean {
  return classNameOf(type) === 'GraphQLUnionType' || classNameOf(type) === 'GraphQLInterfaceType';
}

/** The type inside all lists and non-null types. */
export function namedType(type: SchemaType): SchemaType {
  return type.ofType ? namedType(type.ofType) : type;
}

/** How many lists are around a type. */
export function listDepthOf(type: SchemaType): number {
  return type.ofType ? listDepthOf(type.ofType) + Number(classNameOf(type) === 'GraphQLList') : 0;
}
