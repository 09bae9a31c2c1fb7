import { types } from 'node:util';
import { quoteAll } from '../../registry/wording.js';
import type { CollectionShape, Shape, SubtypesShape } from '../plan/shape.js';
import { type Data, isObject, put, take } from '../values.js';
import { classReader } from './read-class.js';
import { kindReader } from './read-kind.js';
import { readPlain } from './read-plain.js';
import { scalarReader, typedArrayReader } from './read-scalar.js';
import { lazySlot, type Reader, type Scope, type Slot, slotFor } from './scope.js';

const PLAIN: Slot = { read: readPlain };

/** The slot that reads a shape in a scope. */
export function slotOf(shape: Shape, scope: Scope): Slot {
  switch (shape.is) {
    case 'any':
    case 'computed':
      return PLAIN;
    case 'scalar':
      return { read: scalarReader(shape) };
    case 'typed array':
      return { read: typedArrayReader(shape.type) };
    case 'class':
      return slotFor(scope, shape.target, () => classReader(shape.target, scope));
    case 'kind':
      return slotFor(scope, shape.only ? shape : shape.table, () => kindReader(shape, scope));
    case 'subtypes':
      return { read: subtypesReader(shape, scope) };
    case 'array':
    case 'set':
      return { read: listReader(shape, scope) };
    case 'record':
    case 'map':
      return { read: dictionaryReader(shape, scope) };
  }
}

function listReader(shape: CollectionShape, scope: Scope): Reader {
  const element = slotOf(shape.element, scope);
  return (input, run, depth) => {
    // A query string that names a key once gives a single value.
    const isOne = scope.coerce && typeof input === 'string' && !shape.takesOne;
    const given = types.isSet(input) ? [...input] : isOne ? [input] : input;
    if (!Array.isArray(given) && shape.takesOne) return element.read(given, run, depth);
    if (!Array.isArray(given)) return run.mismatch(input, 'isArray', 'must be an array');
    run.enter(depth);
    const list: unknown[] = given.slice();
    for (let at = 0; at < list.length; at++) {
      const mark = run.count;
      list[at] = element.read(list[at], run, depth + 1);
      if (run.count !== mark && run.nest(mark, at)) break;
    }
    return shape.is === 'set' ? new Set(list) : list;
  };
}

function dictionaryReader(shape: CollectionShape, scope: Scope): Reader {
  const element = slotOf(shape.element, scope);
  return (input, run, depth) => {
    if (!isObject(input)) return run.mismatch(input, 'isObject', 'must be an object');
    run.enter(depth);
    const given: Data = types.isMap(input) ? Object.fromEntries(input) : input;
    const result = shape.is === 'map' ? new Map<string, unknown>() : ({} as Data);
    for (const key of Object.keys(given)) {
      const mark = run.count;
      const value = element.read(given[key], run, depth + 1);
      if (result instanceof Map) result.set(key, value);
      else put(result, key, value);
      if (run.count !== mark && run.nest(mark, key)) break;
    }
    return result;
  };
}

function subtypesReader({ property: key, keepsProperty, classes }: SubtypesShape, scope: Scope): Reader {
  const slots = new Map(
    [...classes].map(([tag, target]) => [tag, lazySlot(() => classReader(target, scope, { key, tag, inline: true }))]),
  );
  const expected = `must be one of ${quoteAll([...classes.keys()].map(String))}`;
  return (input, run, depth) => {
    if (!isObject(input)) return run.mismatch(input, 'isObject', 'must be an object');
    const tag = take(input, key);
    const slot = slots.get(tag);
    if (!slot) run.refuse(tag === undefined ? 'missingTag' : 'unknownTag', expected, key);
    const value = slot?.read(input, run, depth) ?? input;
    if (slot && keepsProperty) Reflect.set(value, key, tag);
    return value;
  };
}
