import { type Data, isObject, isThenable } from '../../../support/index.js';
import { errorForClient, hasHiddenData, unwrapErrorData, wrapErrorData, wrongTypeError } from './errors.js';
import {
  type ExecutableSchema,
  listDepthOf,
  namedType,
  patchGraphql,
  type Resolver,
  type SchemaField,
} from './graphql-js.js';
import { checkTypeOf } from './types.js';

type ArgumentCheck = (args: Data) => Promise<Data>;
type ValueCheck = (value: unknown) => unknown;
type Sanitizer = (result: unknown, context: unknown, info: unknown) => unknown;
type ErrorWrapper = (error: Error) => object | undefined;

/** Makes a field check its arguments, and keeps what may not be shown out of its errors. */
export function patchResolvers(field: SchemaField, check: ArgumentCheck | undefined): void {
  const [type, depth] = [namedType(field.type), listDepthOf(field.type)];
  if (type.isTypeOf) field.resolve ??= propertyReader(field.name);
  const sanitize: Sanitizer = (result, context, info) =>
    sanitizeResult(result, depth, type.isTypeOf && ((value) => checkTypeOf(type, value, context, info)), (error) =>
      wrapErrorData(error, type, (info as { schema: ExecutableSchema }).schema),
    );
  if (field.resolve)
    patchGraphql('GraphQLField', field, 'resolve', (resolve) => wrapResolver(resolve, check, sanitize));
  if (field.subscribe)
    patchGraphql('GraphQLField', field, 'subscribe', (subscribe) =>
      wrapResolver(subscribe, check, sanitizeSubscription),
    );
}

/** What GraphQL does for a field without a resolver. */
function propertyReader(name: string): Resolver {
  return (source, ...rest) => {
    const member = (source as Data | null | undefined)?.[name];
    return typeof member === 'function' ? member.apply(source, rest) : member;
  };
}

function wrapResolver(resolve: Resolver, check: ArgumentCheck | undefined, sanitize: Sanitizer): Resolver {
  return (given, args, context, info) => {
    const source = unwrapErrorData(given);
    try {
      const result = check
        ? check(args).then((checked) => resolve(source, checked, context, info))
        : resolve(source, args, context, info);
      return sanitize(result, context, info);
    } catch (error) {
      return rethrowForClient(error);
    }
  };
}

async function sanitizeSubscription(result: unknown): Promise<unknown> {
  const events = await sanitizeResult(result, 0, undefined);
  if (isAsyncIterable(events)) return sanitizeStream(events, (event) => event);
  return !(events instanceof Error) && hasHiddenData(events) ? wrongTypeError('A subscription', events) : events;
}

/** Makes the errors in a result safe to show. GraphQL also reports an `Error` that is returned, or is in a list. */
function sanitizeResult(result: unknown, depth: number, check: ValueCheck | undefined, wrap?: ErrorWrapper): unknown {
  if (isThenable(result))
    return result.then((settled) => sanitizeResult(settled, depth, check, wrap), rethrowForClient);
  if (!isObject(result)) return result;
  if (result instanceof Error) return (depth === 0 && wrap?.(result)) || errorForClient(result);
  if (depth === 0) return check ? check(result) : result;
  const sanitizeMember = (member: unknown): unknown => sanitizeResult(member, depth - 1, check, wrap);
  // graphql 17 takes a stream for a list.
  if (isAsyncIterable(result) && !(Symbol.iterator in result)) return sanitizeStream(result, sanitizeMember);
  try {
    return Symbol.iterator in result ? Array.from(result as Iterable<unknown>, sanitizeMember) : result;
  } catch (error) {
    return errorForClient(error);
  }
}

/** A stream may fail long after its resolver has returned. */
function sanitizeStream(stream: AsyncIterable<unknown>, sanitizeMember: ValueCheck): AsyncIterable<unknown> {
  const source = stream[Symbol.asyncIterator]();
  const sanitizeStep = (step: IteratorResult<unknown>): IteratorResult<unknown> =>
    step.done ? step : { done: false, value: sanitizeMember(step.value) };
  const sanitized: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => sanitized,
    next: () => Promise.resolve(source.next()).then(sanitizeStep, rethrowForClient),
    return: source.return?.bind(source),
    throw: source.throw?.bind(source),
  };
  return sanitized;
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return isObject(value) && Symbol.asyncIterator in value;
}

function rethrowForClient(error: unknown): never {
  throw errorForClient(error);
}
