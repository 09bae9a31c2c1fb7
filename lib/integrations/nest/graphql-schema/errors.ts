import { HttpException, Logger } from '@nestjs/common';
import { classify, isErrorVariant, modelOf, planOutput, strayKeysOf } from '../../../model/index.js';
import { isDatabaseFault } from '../../../moves/index.js';
import { ENTRY } from '../../../registry/index.js';
import {
  classOf,
  describe,
  hasToJson,
  isObject,
  KindError,
  lineage,
  nameOf,
  perClass,
  shared,
} from '../../../support/index.js';
import { asGraphqlError, isClientError } from '../responses/client-errors.js';
import { encodeVariantsIn } from '../responses/encode-variants.js';
import { type ExecutableSchema, isAbstract, type SchemaType } from './graphql-js.js';

const logger = new Logger('ExceptionsHandler');

/** What a GraphQL client may be told of an error. */
export function errorForClient(error: unknown): unknown {
  if (isClientError(error)) return asGraphqlError(error);
  // `OPTION_INVALID` is safe to show: it names only decorators and options, such as `@KindArgs`.
  if (isDatabaseFault(error) || (error instanceof KindError && error.code !== 'OPTION_INVALID')) {
    // GraphQL shows every message, and this one may name a table, a column or a stored key.
    logger.error(error);
    return new Error('Internal server error');
  }
  if (!(error instanceof Error) && hasHiddenData(error))
    return new Error(`A resolver threw ${describe(error)}. Throw an Error.`);
  // The drivers put the body of an `HttpException` in `extensions` too.
  if (isObject(error)) encodeMember(error, error instanceof HttpException ? 'response' : 'extensions');
  return error;
}

function encodeMember(error: object, key: string): void {
  const member: unknown = Reflect.get(error, key);
  const encoded = encodeVariantsIn(member, { isSent: true });
  if (encoded !== member) Reflect.defineProperty(error, key, { value: encoded });
}

/**
 * The error for a value that does not fit its type, in place of one that would print it.
 *
 * @param replaced - GraphQL's own error, if there is one. Only its code is kept.
 */
export function wrongTypeError(typeName: string | undefined, value: unknown, replaced?: unknown): Error {
  const error = new Error(`${typeName} cannot represent ${describe(value)}. Change the field's type or its value.`);
  const code: unknown = (replaced as { extensions?: { code?: unknown } } | undefined)?.extensions?.code;
  return typeof code === 'string' ? Object.assign(error, { extensions: { code } }) : error;
}

/** Whether printing a value, to any depth, might show a field that `encode` would leave out or mask. */
export function hasHiddenData(root: unknown): boolean {
  const reached = new Set([root]);
  try {
    // A set's iterator also visits what is added on the way.
    for (const value of reached) {
      const found = classify(value);
      if (!isObject(value) || found.is === 'scalar') continue;
      if (ENTRY in value || strayKeysOf(value) || (found.is === 'instance' && hidesFields(classOf(value)))) return true;
      // It may give a new object on each call, so there would be no end to following it.
      if (hasToJson(value) && isObject(value.toJSON())) return true;
      const entries = found.is === 'collection' ? found.collection.entries(value) : Object.entries(value);
      for (const [key, member] of entries) reached.add(key).add(member);
    }
    return false;
  } catch {
    return true;
  }
}

const hidesFields = perClass((target) => {
  const [{ strategy, fields }, shown] = [modelOf(target), planOutput(target, []).fields];
  return strategy === 'excludeAll' || [...fields.keys()].some((key) => shown.get(key)?.transforms.length !== 0);
});

// GraphQL reports any `Error` that a resolver returns, with its message. So an error variant that has an object type in
// the schema passes through GraphQL in a wrapper, which is removed before the application's code sees it.

const wrapped = shared('graphql error data', () => new WeakMap<object, Error>());

/** A wrapper for an error variant, if a field of this type may return an object type named after the variant's class. */
export function wrapErrorData(error: Error, type: SchemaType, schema: ExecutableSchema): object | undefined {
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
