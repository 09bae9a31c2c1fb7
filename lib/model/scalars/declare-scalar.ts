import { isDeepStrictEqual } from 'node:util';
import { EncodeAbort } from '../../codec-runtime/index.js';
import {
  type AnyClass,
  checkOptions,
  DefinitionError,
  describe,
  isData,
  isInstance,
  isObject,
  isStackOverflow,
  isThenable,
  nameOf,
  optionRule,
  type OptionRule,
} from '../../support/index.js';
import { scalarOfClass } from './built-in.js';
import { losesDigits } from './rounded-numbers.js';
import type { ScalarType } from './scalar-type.js';
import { Secret, SECRET_MASK, secretScalar } from './secret.js';

const SCALAR = Symbol.for('sealed-kinds.scalar');

/** A type of single value, for `@Holds`. Made by {@link scalar}. */
export interface Scalar<T = unknown> {
  /** Whether a value is of this type. */
  readonly is: (value: unknown) => value is T;
}

/** The values that a class stands for: `string` for `String`, and its instances for any other. */
export type ValueOfClass<C> = C extends StringConstructor
  ? string
  : C extends NumberConstructor
    ? number
    : C extends BooleanConstructor
      ? boolean
      : C extends BigIntConstructor
        ? bigint
        : C extends BufferConstructor
          ? Buffer
          : C extends { readonly prototype: infer T }
            ? T
            : never;

// Spelled without Node's types, which a consumer need not have loaded.
type BufferConstructor = { isBuffer(value: unknown): boolean; alloc(size: number): unknown };
type Buffer = typeof globalThis extends { Buffer: { alloc(size: number): infer B } } ? B : never;

interface JsonTypes {
  string: string;
  number: number;
  integer: number;
  boolean: boolean;
  array: readonly unknown[];
  object: object;
}

/** A schema that is kept in a variable has `string` for its `type`, which only the run time can check. */
type JsonOf<Type> = string extends Type ? unknown : JsonTypes[Type & keyof JsonTypes];
type KnownType<Type> = string extends Type
  ? unknown
  : { readonly type: keyof JsonTypes | readonly (keyof JsonTypes)[] };

/** A stored form of a scalar's own. */
type Storage<T, Stored> =
  | {
      /** Gives the JSON that is stored in place of the wire form. */
      store: (value: T) => Stored;
      /** Reads what `store` gave. It may throw. */
      restore: (stored: Stored) => T;
    }
  | { store?: undefined; restore?: undefined };

interface Options {
  decode?(json: unknown): unknown;
  encode?(value: unknown): unknown;
  store?(value: unknown): unknown;
  restore?(stored: unknown): unknown;
  schema?: Record<string, unknown>;
}

const jsonTypes: Record<keyof JsonTypes, (value: unknown) => boolean> = {
  string: (value) => typeof value === 'string',
  number: Number.isFinite,
  integer: Number.isSafeInteger,
  boolean: (value) => typeof value === 'boolean',
  array: Array.isArray,
  object: isData,
};

/**
 * Declares secrets that are stored in a form of your own, such as a ciphertext. They never go out.
 *
 * @example `const Keys = scalar(Secret, { store: (key) => encrypt(key.reveal()), restore: (text) => new Secret(decrypt(text)) })`
 */
export function scalar<Stored>(
  type: typeof Secret,
  options: { store: (secret: Secret) => Stored; restore: (stored: Stored) => Secret; encode?: never },
): Scalar<Secret>;
/**
 * Declares a class as a single value. Its wire form, stored form, schema, `equals` and `clone` follow from this.
 *
 * Without `store`, a value that `decode` would refuse cannot be stored. Give the schema an `example` for Swagger to
 * show.
 *
 * @example `const Decimals = scalar(Decimal, { decode: (text) => new Decimal(text), encode: String, schema: { type: 'string' } })`
 */
export function scalar<
  C extends AnyClass<unknown>,
  Type extends string,
  Json extends JsonOf<Type> = JsonOf<Type>,
  Stored = unknown,
>(
  type: C & (C extends typeof Secret ? 'a Secret never goes out: give it only store and restore' : unknown),
  options: {
    /** Builds a value from JSON of the schema's type. What it throws becomes an issue at the field's path. */
    decode: (json: Json) => ValueOfClass<C>;
    /** Gives the wire form. `null` says that the value is invalid, as Luxon's `toISO` does. */
    encode: (value: ValueOfClass<C>) => NoInfer<Json> | null;
    /** The JSON Schema of the wire form. Input of another `type` is refused; the other keywords only describe. */
    schema: { readonly type: Type | readonly Type[]; readonly [keyword: string]: unknown } & NoInfer<KnownType<Type>>;
  } & Storage<ValueOfClass<C>, Stored>,
): Scalar<ValueOfClass<C>>;
export function scalar(type: AnyClass<unknown>, options: Options): Scalar {
  const isSecret = scalarOfClass(type) === secretScalar;
  const owner = `scalar(${nameOf(type)}, { … })`;
  if (typeof type !== 'function') {
    throw new DefinitionError('OPTION_INVALID', `${owner} needs a class but was given ${describe(type)}.`);
  }
  const storing = isSecret || (options?.store ?? options?.restore) ? REQUIRED_FUNCTION : optionRule.anything;
  const wire = isSecret
    ? undefined
    : { decode: REQUIRED_FUNCTION, encode: REQUIRED_FUNCTION, schema: optionRule.anything };
  checkOptions(owner, options, { ...wire, store: storing, restore: storing });
  if (!isSecret && !hasJsonType(options.schema)) {
    const types = Object.keys(jsonTypes).join(', ');
    throw new DefinitionError('OPTION_INVALID', `${owner} needs a \`schema\` whose \`type\` is among ${types}.`);
  }
  const declared = isSecret ? storedSecret(options as Required<Options>) : wireScalar(type, options);
  return Object.freeze({ is: declared.is as Scalar['is'], [SCALAR]: declared });
}

/** What {@link scalar} made, given its result. */
export function declaredScalarOf(candidate: unknown): ScalarType | undefined {
  return isObject(candidate) ? (Reflect.get(candidate, SCALAR) as ScalarType | undefined) : undefined;
}

const REQUIRED_FUNCTION: OptionRule = { ...optionRule.function, isRequired: true };

function hasJsonType(schema: Options['schema']): boolean {
  const types = [schema?.type].flat();
  return types.length > 0 && types.every((name) => Object.hasOwn(jsonTypes, name as string));
}

function wireScalar(type: AnyClass<unknown>, { store, restore, ...wire }: Options): ScalarType {
  const { decode, encode, schema } = wire as Required<Options>;
  const name = nameOf(type);
  const types = [schema.type].flat() as (keyof JsonTypes)[];
  const fitsSchema = (json: unknown): boolean => types.some((jsonType) => jsonTypes[jsonType](json));
  const builtIn = scalarOfClass(type);
  const keepsDigits = !builtIn || !!builtIn.keepsDigits;
  const is = builtIn?.is ?? ((value: unknown) => isInstance(value, type as AnyClass));
  // An invalid date of Luxon's is an instance too. It shows by having no wire form.
  const ifSound = (value: unknown): unknown =>
    is(value) && builtIn?.isValid?.(value) !== false && fitsSchema(encode(value)) ? value : undefined;
  const fromJson = (json: unknown): unknown =>
    fitsSchema(json) ? ifSound(decode(isObject(json) ? structuredClone(json) : json)) : undefined;

  function toJson(value: unknown): unknown {
    const json = encode(value);
    if (fitsSchema(json)) return json;
    const problem = `is an invalid ${name}: its scalar's \`encode\` gave ${describe(json)}, not JSON of the schema's type.`;
    throw new EncodeAbort('ENCODE_INVALID_SCALAR', problem);
  }
  /** Arithmetic can give a value that `decode` refuses, such as a negative amount. Its row would never open again. */
  function toReadableJson(value: unknown): unknown {
    const json = toJson(value);
    let cause: unknown;
    try {
      if (fromJson(json) !== undefined) return json;
    } catch (error) {
      if (isStackOverflow(error)) throw error;
      cause = error;
    }
    const problem = `is a ${name} that its scalar's \`decode\` would refuse on the way back. Correct the value, or let \`decode\` take it.`;
    throw new EncodeAbort('STORE_NOT_RESTORABLE', problem, { cause });
  }
  const clone = (value: unknown): unknown => {
    const json = encode(value);
    // A value without a wire form cannot be built again, and has nothing to lose by being shared.
    return fitsSchema(json) ? decode(json) : value;
  };

  return {
    type,
    is,
    code: 'invalidScalar',
    expected: `a valid ${name}, written as ${types.map((it) => `${/^[aio]/.test(it) ? 'an' : 'a'} ${it}`).join(' or ')}`,
    decode: (input) => (isObject(input) && is(input) ? ifSound(clone(input)) : fromJson(input)),
    keepsDigits,
    fromText: (text) => fromJson(fitsSchema(text) ? text : spelledBy(text, keepsDigits)),
    encode: toJson,
    schema: structuredClone(schema),
    hasOwnStoredForm: store !== undefined,
    store: store ? (value) => storedBy(store, value, name) : toReadableJson,
    restore: restore ? (stored) => ifSound(restore(stored)) : fromJson,
    equals: (a, b) => a === b || isDeepStrictEqual(encode(a), encode(b)),
    clone,
  };
}

/** The number or boolean that a text from a query string spells. */
function spelledBy(text: string, keepsDigits: boolean): unknown {
  const number: unknown = keepsDigits && losesDigits(text) ? undefined : scalarOfClass(Number)?.fromText?.(text);
  return number ?? scalarOfClass(Boolean)?.fromText?.(text);
}

function storedSecret({ store, restore }: Required<Options>): ScalarType<Secret> {
  return {
    ...secretScalar,
    hasOwnStoredForm: true,
    store(secret) {
      secretScalar.store(secret);
      return storedBy(store, secret, 'Secret');
    },
    restore: (stored) => (stored === SECRET_MASK ? undefined : secretScalar.decode(restore(stored))),
  };
}

function storedBy(store: (value: unknown) => unknown, value: unknown, name: string): unknown {
  const stored = store(value);
  if (stored !== undefined && stored !== null && !isThenable(stored) && !(stored instanceof Secret)) return stored;
  const problem = `is a ${name} for which its scalar's \`store\` gave ${describe(stored)}. Return JSON, and not a promise.`;
  throw new EncodeAbort('STORE_NOT_RESTORABLE', problem);
}
