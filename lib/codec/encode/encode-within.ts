import { ENTRY } from '../../registry/lookup.js';
import type { NestedField } from '../../registry/nested-fields.js';
import { defineField, isPlainObject } from '../../registry/objects.js';
import { nameOf } from '../../registry/wording.js';
import { oneOfFieldsOf } from '../plan/one-of-fields.js';
import { checkOptions, type EncodeOptions } from '../options.js';
import { shapeOfNestedField } from '../plan/declaration.js';
import { ANY } from '../plan/shape.js';
import type { Data } from '../values.js';
import { encodeAny } from './encode.js';

/**
 * Encodes the variants at any depth inside arrays, plain objects and DTOs, and leaves the rest for `JSON.stringify`.
 * What holds no variant is returned as it is. What does is copied, with its prototype.
 */
export function encodeVariantsIn(root: unknown, options?: EncodeOptions): unknown {
  const { groups } = checkOptions(options);
  const ancestors = new Set<object>();

  function visit(value: unknown): unknown {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || ancestors.has(value)) return value;
    if (ENTRY in value) return encodeAny(value, ANY, groups);
    ancestors.add(value);
    const result = Array.isArray(value) ? visitArray(value) : visitObject(value as Data);
    ancestors.delete(value);
    return result;
  }

  function visitArray(array: readonly unknown[]): unknown {
    const visited = array.map(visit);
    return visited.some((element, at) => !Object.is(element, array[at])) ? visited : array;
  }

  function visitObject(object: Data): unknown {
    if (typeof object.toJSON === 'function') {
      const json: unknown = object.toJSON();
      const visited = visit(json);
      return Object.is(visited, json) ? object : visited;
    }
    const declared = isPlainObject(object as unknown) ? undefined : nestedFieldsIn(object);
    let copy: object | undefined;
    for (const key of Object.keys(object)) {
      const field = declared?.get(key);
      const held = object[key];
      const where = (): string => `${nameOf(object.constructor)}.${key}`;
      const visited = field ? encodeAny(held, shapeOfNestedField(field, where()), groups) : visit(held);
      if (Object.is(visited, held)) continue;
      copy ??= Object.setPrototypeOf({ ...object }, Object.getPrototypeOf(object)) as object;
      defineField(copy, key, visited);
    }
    return copy ?? object;
  }

  return visit(root);
}

const nestedFields = new WeakMap<object, Map<string, NestedField>>();

function nestedFieldsIn(object: object): Map<string, NestedField> {
  const prototype: object = Object.getPrototypeOf(object);
  let fields = nestedFields.get(prototype);
  if (!fields) nestedFields.set(prototype, (fields = oneOfFieldsOf(prototype.constructor)));
  return fields;
}
