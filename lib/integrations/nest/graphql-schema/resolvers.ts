import { type Data, isObject, isThenable } from '../../../support/index.js';
import { unwrapErrorData, wrapErrorData } from './error-data.js';
import { errorForClient, hidesSomething, wrongTypeError } from './errors.js';
import { type Field, listDepthOf, namedType, type Resolver, type Schema } from './graphql-js.js';
import { checkTypeOf } from './types.js';

type ArgumentCheck = (args: Data) => Promise<Data>;
type ValueCheck = (value: unknown) => unknown;
type ErrorWrapper = (error: Error) => object | undefined;

/** Makes a field check its arguments, and keeps what may not be shown out of its errors. */
export function guardField(field: Field, check: ArgumentCheck | undefined): void {
  const [type, depth] = [namedType(field.type), listDepthOf(field.type)];
  const resolve = field.resolve ?? (type.isTypeOf && propertyReader(field.name));
  if (resolve) {
    field.resolve = guardResolver(resolve, check, (result, context, info) =>
      guardResult(result, depth, type.isTypeOf && ((value) => checkTypeOf(type, value, context, info)), (error) =>
        wrapErrorData(error, type, (info as { schema: Schema }).schema),
      ),
    );
  }
  field.subscribe &&= guardResolver(field.subscribe, check, guardSubscription);
}

/** What GraphQL does for a field without a resolver. */
function propertyReader(name: string): Resolver {
  return (source, ...rest) => {
    const held = (source as Data | null | undefined)?.[name];
    return typeof held === 'function' ? held.apply(source, rest) : held;
  };
}

function guardResolver(
  resolve: Resolver,
  check: ArgumentCheck | undefined,
  guard: (result: unknown, context: unknown, info: unknown) => unknown,
): Resolver {
  return (given, args, context, info) => {
    const source = unwrapErrorData(given);
    try {
      const result = check
        ? check(args).then((checked) => resolve(source, checked, context, info))
        : resolve(source, args, context, info);
      return guard(result, context, info);
    } catch (error) {
      return rethrowForClient(error);
    }
  };
}

async function guardSubscription(result: unknown): Promise<unknown> {
  const events = await guardResult(result, 0, undefined);
  if (isAsyncIterable(events)) return guardStream(events, (event) => event);
  return !(events instanceof Error) && hidesSomething(events) ? wrongTypeError('A subscription', events) : events;
}

/** GraphQL also reports an error that is returned, as filters do, and awaits each member of a list. */
function guardResult(result: unknown, depth: number, check: ValueCheck | undefined, wrap?: ErrorWrapper): unknown {
  if (isThenable(result)) return result.then((settled) => guardResult(settled, depth, check, wrap), rethrowForClient);
  if (!isObject(result)) return result;
  if (result instanceof Error) return (depth === 0 && wrap?.(result)) || errorForClient(result);
  if (depth === 0) return check ? check(result) : result;
  const guardMember = (member: unknown): unknown => guardResult(member, depth - 1, check, wrap);
  if (Array.isArray(result)) {
    const isMixed = check || depth > 1 || result.some((member) => isThenable(member) || member instanceof Error);
    return isMixed ? result.map(guardMember) : result;
  }
  // graphql 17 takes a stream for a list.
  if (isAsyncIterable(result) && !(Symbol.iterator in result)) return guardStream(result, guardMember);
  try {
    return Symbol.iterator in result ? Array.from(result as Iterable<unknown>, guardMember) : result;
  } catch (error) {
    return errorForClient(error);
  }
}

/** A stream may fail long after its resolver has returned. */
function guardStream(stream: AsyncIterable<unknown>, guardMember: ValueCheck): AsyncIterable<unknown> {
  const source = stream[Symbol.asyncIterator]();
  const guardStep = (step: IteratorResult<unknown>): IteratorResult<unknown> =>
    step.done ? step : { done: false, value: guardMember(step.value) };
  const guarded: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => guarded,
    next: () => Promise.resolve(source.next()).then(guardStep, rethrowForClient),
    return: source.return?.bind(source),
    throw: source.throw?.bind(source),
  };
  return guarded;
}

function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return isObject(value) && Symbol.asyncIterator in value;
}

function rethrowForClient(error: unknown): never {
  throw errorForClient(error);
}
