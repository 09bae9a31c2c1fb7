import * as common from '@nestjs/common';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { checkPeer, isObject, missingFunctions, shared } from '../../support/index.js';

// Nest 12 gives a route's `schema` nothing but a value. A handle must also know whether that is a query's text, was
// decoded by another pipe, or is a response. So one method of each of Nest's two classes is wrapped, to swap the schema.

const patched = shared('nest standard patches', () => new WeakSet<object>());

/** Wraps a method of one of Nest's classes, once. Before Nest 12 there is no such class, and no `schema` either. */
export function patchStandardClass<Method>(name: string, key: string, wrap: (original: Method) => Method): void {
  const prototype: unknown = (Reflect.get(common, name) as { prototype: unknown } | undefined)?.prototype;
  if (!isObject(prototype) || patched.has(prototype)) return;
  const original: unknown = Reflect.get(prototype, key);
  const missing = missingFunctions({ [`${name}.${key}`]: original });
  checkPeer('sealed-kinds/nest', { name: '@nestjs/common', from: '10.0.0' }, missing);
  Reflect.set(prototype, key, wrap(original as Method));
  patched.add(prototype);
}

/** A handle or a codec, with other members in its `~standard`. */
export function withStandard<Schema extends object>(schema: Schema, standard: StandardSchemaV1.Props): Schema {
  return Object.create(schema, { '~standard': { value: standard } }) as Schema;
}
