import { isObject, isThenable, KindError } from '../../../support/index.js';
import { encodeVariantsIn } from '../responses/encode-variants.js';
import { unwrapErrorData } from './error-data.js';
import { hidesSomething, wrongTypeError } from './errors.js';
import { isAbstract, type Schema, type SchemaType, sortOf } from './graphql-js.js';

// GraphQL's error for a value that does not fit its type prints that value. Ours comes first where something is hidden.

/** Guards what a scalar or an enum gives out, and how a union or an interface chooses a type. */
export function guardType(type: SchemaType): void {
  guardLeaf(type, 'serialize');
  guardLeaf(type, 'coerceOutputValue');
  if (isAbstract(type)) guardAbstractType(type);
  const { isTypeOf } = type;
  if (isTypeOf) type.isTypeOf = (value, ...rest) => isTypeOf.call(type, unwrapErrorData(value), ...rest);
}

/** A scalar for JSON hands on what it is given. One that expects a variant still gets the variant. */
function guardLeaf(type: SchemaType, method: 'serialize' | 'coerceOutputValue'): void {
  const convert = type[method];
  if (!convert) return;
  type[method] = (value) => {
    let result: unknown;
    try {
      result = convert.call(type, value);
    } catch (error) {
      throw errorWithoutValue(type, value, error);
    }
    if ((result === null || result === undefined) && hidesSomething(value)) throw wrongTypeError(type.name, value);
    return encodeVariantsIn(result, { isSent: true });
  };
}

function guardAbstractType(type: SchemaType): void {
  const { resolveType } = type;
  type.resolveType = (given, context, info, ...rest) => {
    const value = unwrapErrorData(given);
    const refuse = (error: unknown): unknown => Promise.reject(errorWithoutValue(type, value, error));
    function confirm(name: unknown): unknown {
      if (name === null || name === undefined || isType(name)) return name;
      if (typeof name !== 'string') return hidesSomething([value, name]) ? undefined : name;
      const chosen = info.schema.getTypeMap()[name];
      if (!chosen?.isTypeOf) return name;
      const checked = checkTypeOf(chosen, value, context, info);
      return after(checked, (outcome) => (outcome === value ? name : Promise.reject(outcome)));
    }
    // Under Mercurius's `jit` nothing would catch a throw, and that would end the process.
    try {
      const name = resolveType
        ? resolveType.call(type, value, context, info, ...rest)
        : findTypeName(type, value, context, info);
      return mayGoUnawaited(isThenable(name) ? name.then(confirm, refuse) : confirm(name));
    } catch (error) {
      return mayGoUnawaited(refuse(error));
    }
  };
}

/** graphql-jit also takes a type for its name. */
function isType(value: unknown): boolean {
  return isObject(value) && sortOf(value) === 'GraphQLObjectType';
}

/** What GraphQL does without a `resolveType`. graphql-jit's own version of it prints the value. */
function findTypeName(type: SchemaType, value: unknown, context: unknown, info: { schema: Schema }): unknown {
  const own: unknown = (value as { __typename?: unknown }).__typename;
  if (typeof own === 'string') return own;
  const awaited: unknown[] = [];
  for (const possible of info.schema.getPossibleTypes(type)) {
    const name = after(possible.isTypeOf?.(value, context, info), (fits) => (fits ? possible.name : undefined));
    if (isThenable(name)) awaited.push(mayGoUnawaited(name));
    else if (name) return name;
  }
  return awaited.length > 0 ? Promise.all(awaited).then((names) => names.find(Boolean)) : undefined;
}

/** Gives a value back, or an error where its type's `isTypeOf` refuses it and GraphQL would print what it hides. */
export function checkTypeOf(type: SchemaType, value: unknown, context: unknown, info: unknown): unknown {
  const refuse = (error?: unknown): unknown =>
    hidesSomething(value) ? wrongTypeError(type.name, value, error) : value;
  const judge = (fits: unknown): unknown => (fits ? value : refuse());
  try {
    const answer = type.isTypeOf?.(value, context, info);
    return isThenable(answer) ? answer.then(judge, refuse) : judge(answer);
  } catch (error) {
    return refuse(error);
  }
}

function errorWithoutValue(type: SchemaType, value: unknown, error: unknown): unknown {
  // This package's own errors show no values.
  return error instanceof KindError || !hidesSomething(value) ? error : wrongTypeError(type.name, value, error);
}

function after(outcome: unknown, next: (settled: unknown) => unknown): unknown {
  return isThenable(outcome) ? outcome.then(next) : next(outcome);
}

function mayGoUnawaited(outcome: unknown): unknown {
  if (isThenable(outcome)) outcome.then(undefined, () => undefined);
  return outcome;
}
