import { isDeepStrictEqual } from 'node:util';
import { toEncodeError } from '../../../codec-runtime/index.js';
import {
  type EncodeConfig,
  encodeConfigOf,
  encodeWithConfig,
  jsonWithoutHidden,
  withoutHidden,
} from '../../../json/index.js';
import {
  ANY,
  classify,
  type Collection,
  collections,
  hasOwnJson,
  holdsSecrets,
  type KindShape,
  modelOf,
  type OutputOptions,
  Secret,
  type Shape,
  strayKeysOf,
} from '../../../model/index.js';
import { ENTRY, findEntry } from '../../../registry/index.js';
import { classOf, type Data, defineField, isObject, isPlainObject, perClass } from '../../../support/index.js';
import { isResponseCopy, makeResponseCopy } from './response-copies.js';
import { heldFieldsIn, isEncodedCopy, isVariant, markEncoded, needsEncoding, VariantSearch } from './variant-search.js';

/** What is known about a response. */
interface ResponseContext {
  readonly options?: OutputOptions;
  /** The kinds in `@KindResponse`. They decide a variant's layout where no field does, and apply to plain data too. */
  readonly expected?: readonly KindShape[];
  /** Whether `JSON.stringify` comes next, which would have called a variant's own `toJSON`. */
  readonly isSent?: boolean;
  /** Called with each encoded part, where a serializer runs afterwards. */
  readonly onEncoded?: (encoded: object, part: EncodedPart) => void;
}

const NO_KINDS: readonly KindShape[] = [];

/** A part of a response that has been encoded. */
export interface EncodedPart {
  readonly original: object;
  /** Its data under the options that the serializer really uses. Data that an interceptor has changed stays as it is. */
  encodeAgain(options: OutputOptions): unknown;
}

/**
 * Encodes the variants at any depth inside collections, plain objects and DTOs, and leaves the rest for a serializer.
 * Secrets are left out, and the parts of variants lose their hidden fields. What holds none of these is returned as it
 * is. What does is copied, with its prototype.
 */
export function encodeVariantsIn(response: unknown, context: ResponseContext = {}): unknown {
  const { expected = NO_KINDS, isSent } = context;
  if (!isObject(response)) return response;
  const config = encodeConfigOf(context.options);
  const root = expected.length === 0 ? response : redactAll(response, expected, config);
  if (!isObject(root)) return root;
  if (isVariant(root)) return encodeWhole(root, context, config);
  const search = new VariantSearch(root, !isSent);
  return search.found.size === 0 && !needsEncoding(root) ? root : encodeFound(root, search, context, config);
}

function encodePart(value: unknown, shape: Shape, { onEncoded }: ResponseContext, config: EncodeConfig): unknown {
  const encoded = encodeWithConfig(value, shape, config);
  if (!onEncoded || !isObject(encoded)) return encoded;
  const encodeAgain = (options: OutputOptions): unknown => {
    const other = encodeConfigOf(options);
    const isStale = other !== config && isDeepStrictEqual(encoded, encodeWithConfig(value, shape, config));
    return isStale ? encodeWithConfig(value, shape, other) : encoded;
  };
  onEncoded(encoded, { original: value as object, encodeAgain });
  return encoded;
}

/** Encodes a value that needs it, and that no copy can stand for. */
function encodeWhole(value: object, context: ResponseContext, config: EncodeConfig): unknown {
  const { expected = NO_KINDS, isSent, onEncoded } = context;
  // A `toJSON` may be what hides a field, so it is called, unless a serializer follows: that would ignore it.
  if (hasOwnJson(value) && (isSent || !(onEncoded || ENTRY in value)) && !(value instanceof Secret))
    return encodeOwnJson(value, config);
  return encodePart(value, expected.find(({ table }) => findEntry(table, value)) ?? ANY, context, config);
}

/** Copies the containers that a search has found, with their members encoded. */
function encodeFound(root: object, search: VariantSearch, context: ResponseContext, config: EncodeConfig): unknown {
  const { found, json, parts } = search;
  const copies = new Map<unknown, object>([...found].map((container) => [container, emptyContainerLike(container)]));

  function replace(value: unknown): unknown {
    if (!isObject(value)) return value;
    if (!needsEncoding(value) || parts.has(value)) return copies.get(value) ?? value;
    return encodeWhole(value, context, config);
  }

  // `JSON.stringify` does not call `toJSON` on the result of a `toJSON`, so a response copy's is called here.
  function jsonOf(result: unknown): unknown {
    const replaced = replace(result);
    return isResponseCopy(replaced) ? (replaced.toJSON as () => unknown)() : replaced;
  }

  function fill(copy: object, original: Data): void {
    const heldFields = heldFieldsIn(original);
    if (heldFields.size > 0 || isEncodedCopy(original)) markEncoded(copy);
    for (const [key, member] of Object.entries(original)) {
      const shape = heldFields.get(key)?.shape();
      if (member instanceof Secret || (shape && holdsSecrets(shape))) continue;
      defineField(copy, key, shape ? encodePart(member, shape, context, config) : replace(member));
    }
    // Exposed getters and methods expect real variants, and may read `#private` fields, so they run on the original.
    for (const [key, isMethod] of isPlainObject(original) ? [] : computedKeysOf(classOf(original))) {
      const read = (): unknown => (isMethod ? (original[key] as () => unknown)() : original[key]);
      const answer = (): unknown => encodeVariantsIn(read(), context);
      if (!Object.hasOwn(copy, key)) Object.defineProperty(copy, key, isMethod ? { value: answer } : { get: answer });
    }
    if (json.has(original)) Object.defineProperty(copy, 'toJSON', { value: () => jsonOf(json.get(original)) });
    if (parts.has(original))
      makeResponseCopy(copy, original, config, (real) =>
        encodeVariantsIn(real, { options: context.options, isSent: true }),
      );
  }

  for (const [original, copy] of copies) {
    const collection = collectionIn(original);
    if (!collection) fill(copy, original as Data);
    for (const [key, member] of collection?.entries(original) ?? []) {
      if (!(member instanceof Secret)) collection?.add(copy, key, replace(member));
    }
  }
  return replace(root);
}

/** What an object's own `toJSON` gives, less the fields that its class hides. */
function encodeOwnJson(value: { toJSON(): unknown }, config: EncodeConfig): unknown {
  const json = value.toJSON();
  if (!isPlainObject(json)) return encodeWithConfig(json, ANY, config);
  const strays = strayKeysOf(value);
  const data = Object.fromEntries(Object.entries(json).filter(([key]) => key !== 'toJSON' && !strays?.has(key)));
  try {
    return encodeWithConfig(jsonWithoutHidden(data, value, config), ANY, config);
  } catch (error) {
    throw toEncodeError(error, data, 'encoded');
  }
}

function redactAll(response: object, expected: readonly Shape[], config: EncodeConfig): unknown {
  try {
    return expected.reduce<unknown>((data, shape) => withoutHidden(data, shape, config), response);
  } catch (error) {
    throw toEncodeError(error, response, 'encoded');
  }
}

/** The collection type of a container, if it has one. A plain object may have a `toJSON`, and is treated as a DTO. */
function collectionIn(container: unknown): Collection | undefined {
  const found = classify(container);
  return found.is === 'collection' && found.collection !== collections.record ? found.collection : undefined;
}

function emptyContainerLike(container: object): object {
  return collectionIn(container)?.create() ?? Object.create(Object.getPrototypeOf(container));
}

/** The getters and methods that have class-transformer's decorators, and which of them are methods. */
const computedKeysOf = perClass((target) =>
  [...modelOf(target).fields.values()].flatMap(({ key, member, isTransformed }) =>
    member && isTransformed ? [[key, typeof member.value === 'function'] as const] : [],
  ),
);
