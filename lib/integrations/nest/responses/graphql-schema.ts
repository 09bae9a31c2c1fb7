import { HttpException, Logger } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { encodeVariantsIn } from '../../../json/index.js';
import { isDatabaseFault } from '../../../store/index.js';
import { type Data, isObject, isThenable, KindError } from '../../../support/index.js';
import { providersOf } from '../handlers.js';
import { asGraphqlError, isClientFault } from './client-faults.js';
import { argumentCheckers, type Argument, type Parent } from './graphql-arguments.js';

// Nest runs neither interceptors nor filters around a field resolver, so a GraphQL application is guarded in its schema.
// That is read by its shape alone: this entry point must load without graphql.

type Resolver = (source: unknown, args: Data, ...rest: unknown[]) => unknown;

interface Field {
  readonly name: string;
  readonly args?: readonly Argument[];
  resolve?: Resolver;
  subscribe?: Resolver;
}

interface NamedType {
  readonly name: string;
  serialize?(value: unknown): unknown;
  getFields?(): Record<string, Field>;
}

interface Schema {
  getTypeMap(): Record<string, NamedType>;
  getQueryType(): unknown;
  getMutationType(): unknown;
  getSubscriptionType(): unknown;
}

const guarded = new WeakSet<object>();
const logger = new Logger('ExceptionsHandler');

/** Guards each GraphQL schema of an application: what its scalars give out, its arguments, and its errors. */
export function guardGraphqlSchemas(modules: ModulesContainer): void {
  const providers = providersOf(modules);
  for (const { instance } of providers.filter(({ name }) => name === 'GraphQLSchemaHost')) {
    const schema = schemaOf(instance);
    if (!schema) continue;
    const checkerOf = argumentCheckers(providers.map(({ metatype }) => metatype));
    for (const type of Object.values(schema.getTypeMap())) {
      if (type.name.startsWith('__') || guarded.has(type)) continue;
      guarded.add(type);
      if (Reflect.get(type, Symbol.toStringTag) === 'GraphQLScalarType') guardScalar(type);
      for (const field of Object.values(type.getFields?.() ?? {})) {
        const check = checkerOf(parentOf(type, schema), field.name, field.args ?? []);
        field.resolve &&= guardResolver(field.resolve, check);
        field.subscribe &&= guardEvents(guardResolver(field.subscribe, check));
      }
    }
  }
}

function schemaOf(host: unknown): Schema | undefined {
  try {
    return (host as { schema: Schema }).schema;
  } catch {
    // A federation gateway has no schema of its own, and its host throws.
    return undefined;
  }
}

function parentOf(type: NamedType, schema: Schema): Parent {
  if (type === schema.getQueryType()) return { root: 'queries' };
  if (type === schema.getMutationType()) return { root: 'mutations' };
  return type === schema.getSubscriptionType() ? { root: 'subscriptions' } : { name: type.name };
}

/** A scalar for JSON hands on what it is given. One that expects a variant still gets the variant. */
function guardScalar(type: NamedType): void {
  const { serialize } = type;
  if (!serialize || ['String', 'Int', 'Float', 'Boolean', 'ID'].includes(type.name)) return;
  type.serialize = (value) => encodeVariantsIn(serialize.call(type, value), { isSent: true });
}

function guardResolver(resolve: Resolver, check: ((args: Data) => Promise<Data>) | undefined): Resolver {
  return (source, args, ...rest) => {
    try {
      const result = check
        ? check(args).then((checked) => resolve(source, checked, ...rest))
        : resolve(source, args, ...rest);
      return guardResult(result);
    } catch (error) {
      return rethrowForClient(error);
    }
  };
}

/** A subscription's stream may fail long after its resolver has returned. */
function guardEvents(subscribe: Resolver): Resolver {
  return async (...call) => {
    const events = await subscribe(...call);
    if (!isObject(events) || !(Symbol.asyncIterator in events)) return events;
    const source = (events as AsyncIterable<unknown>)[Symbol.asyncIterator]();
    const guardedEvents: AsyncIterableIterator<unknown> = {
      [Symbol.asyncIterator]: () => guardedEvents,
      next: () => Promise.resolve(source.next()).catch(rethrowForClient),
      return: source.return?.bind(source),
      throw: source.throw?.bind(source),
    };
    return guardedEvents;
  };
}

/** GraphQL also reports an error that is returned, as filters do, and awaits each member of a list. */
function guardResult(result: unknown): unknown {
  if (isThenable(result)) return result.then(guardResult, rethrowForClient);
  if (result instanceof Error) return errorForClient(result);
  const isMixed = Array.isArray(result) && result.some((member) => isThenable(member) || member instanceof Error);
  return isMixed ? result.map(guardResult) : result;
}

function rethrowForClient(error: unknown): never {
  throw errorForClient(error);
}

function errorForClient(error: unknown): unknown {
  if (isClientFault(error)) return asGraphqlError(error);
  // `OPTION_INVALID` names only code, as when it says to write `@KindArgs` for `@KindBody`.
  if (isDatabaseFault(error) || (error instanceof KindError && error.code !== 'OPTION_INVALID')) {
    // GraphQL shows every message, and this one may name a table, a column or a stored key.
    logger.error(error);
    return new Error('Internal server error');
  }
  // The drivers put the body of an `HttpException` in `extensions` too.
  if (isObject(error)) encodeMember(error, error instanceof HttpException ? 'response' : 'extensions');
  return error;
}

function encodeMember(error: object, key: string): void {
  const held: unknown = Reflect.get(error, key);
  const encoded = encodeVariantsIn(held, { isSent: true });
  if (encoded !== held) Reflect.defineProperty(error, key, { value: encoded });
}
