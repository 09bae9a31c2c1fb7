import { Buffer } from 'node:buffer';
import { keepInput, keptInputs, rawTags } from '../../registry/kept-input.js';
import { isPlainObject } from '../../registry/objects.js';
import type { KindTable } from '../../registry/table.js';
import type { AnyClass } from '../../registry/types.js';
import { describe } from '../../registry/wording.js';
import { errorOf, readRoot } from '../decode/outcome.js';
import { rethrowUnlessFromInput, Run } from '../decode/run.js';
import { ANY, type Shape } from '../plan/shape.js';
import { type Tagging, taggingOf } from '../plan/tagging.js';
import { entriesByTag, refuseTag, tagsOf } from '../tags.js';
import { survived, type TypedArrayType, typedArrayTypes } from '../typed-arrays.js';
import { type Data, isBehaviour, isObject, put } from '../values.js';
import {
  elementOf,
  escapeKey,
  fieldShape,
  KEPT,
  MAX_STORED_DEPTH,
  RAW_TAG,
  SUBTYPE,
  unescapeKey,
  unquote,
} from './format.js';
import { rebuild } from './rebuild.js';

/** Where a stored value stands: inside which kind, and how far down. */
interface Place {
  readonly table: KindTable;
  readonly run: Run;
  readonly depth: number;
  /** Whether it is inside a variant that this program does not know, and must write back whole. */
  readonly isForeign?: boolean;
}

/** Each gives `undefined` where its content is malformed. */
type Encoding = (content: unknown, element: Shape, place: Place) => unknown;

const MARKS = [RAW_TAG, KEPT, SUBTYPE];
const SPECIAL_NUMBERS: readonly unknown[] = ['NaN', 'Infinity', '-Infinity', '-0'];
const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2;

const encodings = new Map<string, Encoding>([
  ['$string', unquote],
  ['$number', (text) => (SPECIAL_NUMBERS.includes(text) ? Number(text) : undefined)],
  ['$bigint', (text) => (typeof text === 'string' && /^-?\d+$/.test(text) ? BigInt(text) : undefined)],
  ['$date', restoreDate],
  ['$set', (list, element, place) => (Array.isArray(list) ? new Set(restoreList(list, element, place)) : undefined)],
  ['$map', restoreMap],
  ['$object', (fields, _, place) => (isObject(fields) ? restoreWrapped(fields, place) : undefined)],
  ['$variant', (stored, _, place) => restoreVariant(stored, place)],
  ...[...typedArrayTypes.values()].map((type): [string, Encoding] => [
    `$${type.name}`,
    (content, _, place) => (type.name === 'Buffer' ? restoreBuffer(content) : restoreTyped(type, content, place)),
  ]),
]);

/** Reads a variant from the stored form. No validator runs. */
export function fromStored(table: KindTable, stored: unknown): unknown {
  const run = new Run(MAX_STORED_DEPTH, 100, false);
  const value = readRoot({ read: () => restoreVariant(stored, { table, run, depth: 1 }) }, stored, run);
  if (run.count === 0) return value;
  throw errorOf(run, `The stored value cannot be opened as ${table.name}.`, 'STORED_INVALID');
}

function restore(stored: unknown, shape: Shape, outer: Place): unknown {
  if (typeof stored !== 'object' || stored === null) return stored;
  const place = { ...outer, depth: outer.depth + 1 };
  // An encoded primitive may stand one level below the deepest object.
  place.run.enter(outer.depth);
  if (Array.isArray(stored)) return restoreList(stored, elementOf(shape), place);
  if (!isPlainObject(stored)) return malformed(`must be JSON, but is ${describe(stored)}`, place);
  const declared = shape.is === 'record' ? ANY : elementOf(shape);
  const isTagged = declared.is === 'kind' && Object.hasOwn(stored, declared.table.discriminator);
  const [marker = '', ...others] = isTagged ? [] : Object.keys(stored);
  if (others.length === 0 && marker === '$undefined') return undefined;
  const encoding = others.length === 0 ? encodings.get(marker) : undefined;
  if (encoding)
    return encoding(stored[marker], elementOf(shape), place) ?? malformed(`is a malformed ${marker}`, place);
  if (declared.is === 'kind') return restoreVariant(stored, { ...place, table: declared.table });
  if (declared.is === 'class') return restoreInstance(stored, declared.target, undefined, [], place);
  if (declared.is !== 'subtypes') {
    return restoreFields(stored, () => (shape.is === 'record' ? shape.element : ANY), [], place);
  }
  const target = declared.classes.get(stored[SUBTYPE]);
  if (!target) return malformed('is none of the subTypes in its @Type', place);
  return restoreInstance(stored, target, undefined, [SUBTYPE], place);
}

function restoreAt(key: string | number, stored: unknown, shape: Shape, place: Place): unknown {
  const { run } = place;
  const mark = run.count;
  const value = run.full ? undefined : restore(stored, shape, place);
  run.nest(mark, key);
  return value;
}

function restoreVariant(stored: unknown, place: Place): unknown {
  const { table, run } = place;
  if (!isObject(stored))
    return run.mismatch(stored, 'isObject', `must be an object, but is ${describe(stored)}`) ?? null;
  const tag = stored[table.discriminator];
  const entry = typeof tag === 'string' ? (entriesByTag(table).get(tag) ?? table.fallback) : undefined;
  if (!entry) {
    run.refuse(...refuseTag(table, tag), table.discriminator);
    return stored;
  }
  const { discriminator } = table;
  const extra = (key: string): unknown => (key === discriminator ? undefined : restoreAt(key, stored[key], ANY, place));
  const isForeign = !tagsOf(entry).includes(tag as string);
  const skipped = isForeign ? [discriminator, KEPT] : [discriminator, KEPT, RAW_TAG];
  const value = restoreInstance(stored, entry.variant, taggingOf(entry), skipped, { ...place, isForeign });
  const rawTag = isForeign ? tag : extra(RAW_TAG);
  if (typeof rawTag === 'string') rawTags.set(value, rawTag);
  const kept = extra(KEPT);
  if (isObject(kept)) keepInput(value, kept);
  if (isForeign) keepInput(value, { storedTag: tag as string });
  return value;
}

function restoreInstance(
  stored: Data,
  target: AnyClass,
  tagging: Tagging | undefined,
  skipped: string[],
  place: Place,
): Data {
  const { run } = place;
  const fields = restoreFields(stored, (key) => fieldShape(target, key), skipped, place);
  if (tagging) delete fields[tagging.key];
  try {
    const instance = run.count === 0 ? rebuild(target, fields, tagging) : fields;
    if (place.isForeign) keepUnset(fields, instance);
    return instance;
  } catch (cause) {
    rethrowUnlessFromInput(cause);
    run.refuse('createFailed', 'was refused by its create option or its constructor, which threw', undefined, cause);
    return fields;
  }
}

/** Keeps what a newer variant stored under the name of one of this class's methods or accessors. */
function keepUnset(fields: Data, instance: Data): void {
  const unset = Object.keys(fields).filter((key) => isBehaviour(instance, key));
  const marks = {
    ...keptInputs.get(fields)?.marks,
    ...Object.fromEntries(unset.map((key) => [escapeKey(key), fields[key]])),
  };
  if (Object.keys(marks).length > 0) keepInput(instance, { marks });
}

function restoreWrapped(stored: Data, place: Place): Data {
  const fields = restoreFields(stored, () => ANY, [], place);
  if (place.isForeign) keepInput(fields, { isWrapped: true });
  return fields;
}

function restoreFields(stored: Data, shapeOf: (key: string) => Shape, skipped: string[], place: Place): Data {
  const fields: Data = {};
  let marks: Data | undefined;
  for (const name of Object.keys(stored)) {
    if (skipped.includes(name)) continue;
    const key = unescapeKey(name);
    if (key !== undefined) put(fields, key, restoreAt(key, stored[name], shapeOf(key), place));
    else if (place.isForeign && MARKS.includes(name)) (marks ??= {})[name] = restoreAt(name, stored[name], ANY, place);
    else place.run.refuse('invalidEncoding', 'is not an encoding that this release knows', name);
  }
  if (marks) keepInput(fields, { marks });
  return fields;
}

function restoreList(list: readonly unknown[], element: Shape, place: Place): unknown[] {
  return list.map((member, at) => restoreAt(at, member, element, place));
}

function restoreMap(pairs: unknown, element: Shape, place: Place): unknown {
  if (!Array.isArray(pairs) || !pairs.every(isPair)) return undefined;
  return new Map(pairs.map(([key, held], at) => [restoreAt(at, key, ANY, place), restoreAt(at, held, element, place)]));
}

function restoreDate(text: unknown): Date | undefined {
  const date = new Date(typeof text === 'string' ? text : NaN);
  return text === null || !Number.isNaN(date.getTime()) ? date : undefined;
}

function restoreBuffer(text: unknown): Buffer | undefined {
  const buffer = typeof text === 'string' ? Buffer.from(text, 'base64') : undefined;
  return buffer?.toString('base64') === text ? buffer : undefined;
}

function restoreTyped(type: TypedArrayType, list: unknown, place: Place): unknown {
  const elements = Array.isArray(list) ? restoreList(list, ANY, place) : undefined;
  if (!elements?.every((element) => typeof element === (type.element === 'bigint' ? 'bigint' : 'number')))
    return undefined;
  const array = type.from(elements);
  return elements.every((element, at) => survived(type, element, array[at])) ? array : undefined;
}

function malformed(message: string, { run }: Place): undefined {
  run.refuse('invalidEncoding', message);
  return undefined;
}
