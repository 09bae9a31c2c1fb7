import { isErrorVariant } from '../../../model/index.js';
import { classOf, lineage, nameOf, shared } from '../../../support/index.js';
import { isAbstract, type Schema, type SchemaType } from './graphql-js.js';

// GraphQL reports any `Error` that a resolver returns, with its message. So an error variant that has an object type in
// the schema passes through GraphQL in a wrapper, which is removed before the application's code sees it.

const wrapped = shared('graphql error data', () => new WeakMap<object, Error>());

/** A wrapper for an error variant, if a field of this type may return an object type named after the variant's class. */
export function wrapErrorData(error: Error, type: SchemaType, schema: Schema): object | undefined {
  if (!isErrorVariant(error)) return undefined;
  const names = lineage(classOf(error)).map(nameOf);
  const possible = isAbstract(type) ? schema.getPossibleTypes(type) : [type];
  if (!possible.some(({ name, getFields }) => getFields && names.includes(name as string))) return undefined;
  // A field without a resolver reads the wrapper itself.
  const wrapper = new Proxy({}, { get: (_, key): unknown => Reflect.get(error, key) });
  wrapped.set(wrapper, error);
  return wrapper;
}

/** The error in a wrapper. Any other value is returned as it is. */
export function unwrapErrorData(value: unknown): unknown {
  return wrapped.get(value as object) ?? value;
}
