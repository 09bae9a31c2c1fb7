import { classify, collections, type CollectionShape, leafOf } from '../../model/index.js';
import { type Data, isObject, isPlainObject } from '../../support/index.js';
import type { DecodeConfig, Reader, Slot } from './config.js';
import { slotOf } from './read-shape.js';
import { refusePrimitive } from './tidy-issues.js';

/** Makes the reader of a collection, which JSON holds as an array or as an object. */
export function collectionReader(shape: CollectionShape, config: DecodeConfig): Reader {
  return collections[shape.is].isKeyed ? keyedReader(shape, config) : listReader(shape, config);
}

/** The slot that reads one member of a collection. */
export function elementSlot({ element, nullableElements }: CollectionShape, config: DecodeConfig): Slot {
  const slot = slotOf(element, config);
  if (nullableElements) return { read: (input, run, depth) => (input === null ? input : slot.read(input, run, depth)) };
  return slot;
}

function listReader(shape: CollectionShape, config: DecodeConfig): Reader {
  const { create, add, name } = collections[shape.is];
  const element = elementSlot(shape, config);
  const takesMisfits = acceptsArrayOrObject(shape, config);
  return (input, run, depth) => {
    // A query string that names a key once gives a single value.
    const isOne = config.coerce && typeof input === 'string' && !shape.takesOne && !takesMisfits;
    const given = isOne ? [input] : Array.isArray(input) ? input : membersOfSet(input);
    if (!Array.isArray(given)) {
      if (shape.takesOne) return element.read(given, run, depth);
      // class-validator validates a single object where a list is declared, and has its own message for a primitive.
      if (!takesMisfits || isObject(given) || !config.checked) run.mismatch(input, 'isArray', 'must be an array');
      return takesMisfits ? element.read(given, run, depth) : input;
    }
    run.enter(depth);
    const list: unknown[] = given.slice();
    for (let at = 0; at < list.length; at++) {
      const mark = run.count;
      list[at] = element.read(list[at], run, depth + 1);
      if (run.count !== mark && run.nest(mark, at)) break;
    }
    if (name === 'array') return list;
    const result: unknown = create();
    list.forEach((member, at) => add(result, at, member));
    return result;
  };
}

function keyedReader(shape: CollectionShape, config: DecodeConfig): Reader {
  const { create, add } = collections[shape.is];
  const element = elementSlot(shape, config);
  const takesMisfits = config.checked && acceptsArrayOrObject(shape, config);
  return (input, run, depth) => {
    if (takesMisfits && !isObject(input)) return refusePrimitive(input, run);
    const given = isPlainObject(input) ? input : membersByKey(input);
    if (!given) return run.mismatch(input, 'isObject', 'must be an object');
    run.enter(depth);
    const result: unknown = create();
    for (const key of Object.keys(given)) {
      const mark = run.count;
      add(result, key, element.read(given[key], run, depth + 1));
      if (run.count !== mark && run.nest(mark, key)) break;
    }
    return result;
  };
}

/** The members of a set. Anything else stays as it is. */
function membersOfSet(input: unknown): unknown {
  const found = classify(input);
  return found.is === 'collection' && found.collection.name === 'set' ? [...(input as Set<unknown>).values()] : input;
}

/** The members of a map, or an instance's fields. Not `Object.entries`, to which a date or a set is an empty object. */
function membersByKey(input: unknown): Data | undefined {
  const found = classify(input);
  if (found.is === 'instance') return input as Data;
  const isKeyed = found.is === 'collection' && found.collection.isKeyed;
  return isKeyed ? (Object.fromEntries(found.collection.entries(input)) as Data) : undefined;
}

function acceptsArrayOrObject(shape: CollectionShape, { policy }: DecodeConfig): boolean {
  return policy.acceptsArrayOrObject && ['class', 'subtypes'].includes(leafOf(shape).is);
}
