import * as common from '@nestjs/common';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { patchNestCommon } from './peers.js';

// Nest 12 passes a route's `schema` only the value. A handle must also know whether that is a query's text, was decoded
// by another pipe, or is a response. So Nest's pipe and serializer are patched to use a schema that knows.

/** Wraps a method of one of Nest's classes. Before Nest 12 there is no such class, and no `schema` either. */
export function patchStandardClass<Method>(name: string, key: string, wrap: (original: Method) => Method): void {
  const owner = Reflect.get(common, name) as { prototype: Record<string, Method> } | undefined;
  if (owner) patchNestCommon(name, owner.prototype, key, wrap);
}

/** A handle or a codec, with other members in its `~standard`. */
export function withStandard<Schema extends object>(schema: Schema, standard: StandardSchemaV1.Props): Schema {
  return Object.create(schema, { '~standard': { value: standard } }) as Schema;
}
