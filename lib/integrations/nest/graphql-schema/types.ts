import { isObject, isThenable, KindError } from '../../../support/index.js';
import { encodeVariantsIn } from '../responses/encode-variants.js';
import { hasHiddenData, unwrapErrorData, wrongTypeError } from './errors.js';
import { classNameOf, type ExecutableSchema, isAbstract, patchGraphql, type SchemaType } from './graphql-js.js';

// GraphQL's error for a value that does not fit its type prints that value. It is replaced where fields are hidden.

const LEAF_TYPES = ['GraphQLScalarType', 'GraphQLEnumType'];

/** Patches what a scalar or an enum gives out, and how a union or an interface chooses a type. */
export function patchType(type: SchemaType): void {
  const name = classNameOf(type);
  if (type.coerceOutputValue) patchLeafType(type, 'coerceOutputValue');
  // graphql 17 has deprecated `serialize`, so a scalar or an enum needs only one of the two.
  if (type.serialize || (LEAF_TYPES.includes(name) && !type.coerceOutputValue)) patchLeafType(type, 'serialize');
  if (isAbstract(type)) patchAbstractType(type);
  if (type.isTypeOf)
    patchGraphql(
      name,
      type,
      'isTypeOf',
      (isTypeOf) =>
        (value, ...rest) =>
          isTypeOf.call(type, unwrapErrorData(value), ...rest),
    );
}

/** Encodes the scalar's result, since one for JSON passes variants through. One that converts a variant still gets it. */
function patchLeafType(type: SchemaType, method: 'serialize' | 'coerceOutputValue'): void {
  patchGraphql(classNameOf(type), type, method, (convert) => (value) => {
    let result: unknown;
    try {
      result = convert.call(type, value);
    } catch (error) {
      throw errorWithoutValue(type, value, error);
    }
    if ((result === null || result === undefined) && hasHiddenData(value)) throw wrongTypeError(type.name, value);
    return encodeVariantsIn(result, { isSent: true });
  });
}

function patchAbstractType(type: SchemaType): void {
  type.resolveType ??= (value, context, info) => findTypeName(type, value, context, info);
  patchGraphql(classNameOf(type), type, 'resolveType', (resolveType) => (given, context, info, ...rest) => {
    const value = unwrapErrorData(given);
    const refuse = (error: unknown): unknown => Promise.reject(errorWithoutValue(type, value, error));
    function confirm(name: unknown): unknown {
      if (name === null || name === undefined || isType(name)) return name;
      if (typeof name !== 'string') return hasHiddenData([value, name]) ? undefined : name;
      const chosen = info.schema.getTypeMap()[name];
      if (!chosen?.isTypeOf) return name;
      const checked = checkTypeOf(chosen, value, context, info);
      return whenSettled(checked, (outcome) => (outcome === value ? name : Promise.reject(outcome)));
    }
    // Under Mercurius's `jit` nothing would catch a throw, and that would end the process.
    try {
      const name = resolveType.call(type, value, context, info, ...rest);
      return markHandled(isThenable(name) ? name.then(confirm, refuse) : confirm(name));
    } catch (error) {
      return markHandled(refuse(error));
    }
  });
}

/** graphql-jit lets `resolveType` return a type in place of its name. */
function isType(value: unknown): boolean {
  return isObject(value) && classNameOf(value) === 'GraphQLObjectType';
}

/** What GraphQL does without a `resolveType`. graphql-jit's own version of it prints the value. */
function findTypeName(type: SchemaType, value: unknown, context: unknown, info: { schema: ExecutableSchema }): unknown {
  const own: unknown = (value as { __typename?: unknown }).__typename;
  if (typeof own === 'string') return own;
  const awaited: unknown[] = [];
  for (const possible of info.schema.getPossibleTypes(type)) {
    const name = whenSettled(possible.isTypeOf?.(value, context, info), (fits) => (fits ? possible.name : undefined));
    if (isThenable(name)) awaited.push(markHandled(name));
    else if (name) return name;
  }
  return awaited.length > 0 ? Promise.all(awaited).then((names) => names.find(Boolean)) : undefined;
}

/** Gives a value back, or an error where its type's `isTypeOf` refuses it and GraphQL would print what it hides. */
export function checkTypeOf(type: SchemaType, value: unknown, context: unknown, info: unknown): unknown {
  const refuse = (error?: unknown): unknown => (hasHiddenData(value) ? wrongTypeError(type.name, value, error) : value);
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
  return error instanceof KindError || !hasHiddenData(value) ? error : wrongTypeError(type.name, value, error);
}

function whenSettled(outcome: unknown, next: (settled: unknown) => unknown): unknown {
  return isThenable(outcome) ? outcome.then(next) : next(outcome);
}

/** GraphQL may drop a promise without awaiting it, and its rejection must not end the process. */
function markHandled(outcome: unknown): unknown {
  if (isThenable(outcome)) outcome.then(undefined, () => undefined);
  return outcome;
}
