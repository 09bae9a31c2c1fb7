import { types } from 'node:util';
import { ENTRY, findEntry } from '../../registry/lookup.js';
import type { NestedField } from '../../registry/nested-fields.js';
import { defineField, isPlainObject } from '../../registry/objects.js';
import type { KindTable } from '../../registry/table.js';
import { nameOf } from '../../registry/wording.js';
import { checkOptions, type EncodeOptions } from '../options.js';
import { shapeOfNestedField } from '../plan/declaration.js';
import { oneOfFieldsOf } from '../plan/one-of-fields.js';
import { ANY } from '../plan/shape.js';
import type { Data } from '../values.js';
import { encodeAny } from './encode.js';

/**
 * Encodes the variants at any depth inside arrays, plain objects and DTOs, and leaves the rest for `JSON.stringify`.
 * What holds no variant is returned as it is. What does is copied, with its prototype.
 *
 * @param expected - The kinds to write a variant as, where it belongs to several and no field says which.
 */
export function encodeVariantsIn(root: unknown, options?: EncodeOptions, expected: readonly KindTable[] = []): unknown {
  const { groups } = checkOptions(options);
  const ancestors = new Set<object>();

  function visit(value: unknown): unknown {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || ancestors.has(value)) return value;
    if (ENTRY in value) {
      const table = expected.find((candidate) => findEntry(candidate, value));
      return encodeAny(value, table ? { is: 'kind', table } : ANY, groups);
    }
    ancestors.add(value);
    const result = visitMembers(value);
    ancestors.delete(value);
    return result;
  }

  function visitMembers(value: object): unknown {
    if (Array.isArray(value)) return visitArray(value);
    return types.isMap(value) || types.isSet(value) ? visitCollection(value) : visitObject(value as Data);
  }

  function visitArray(array: readonly unknown[]): unknown {
    const visited = array.map(visit);
    return visited.some((element, at) => !Object.is(element, array[at])) ? visited : array;
  }

  function visitCollection(collection: Map<unknown, unknown> | Set<unknown>): unknown {
    const members = [...collection.values()];
    const visited = visitArray(members) as unknown[];
    if (visited === members) return collection;
    const keys = [...collection.keys()];
    return types.isSet(collection) ? new Set(visited) : new Map(keys.map((key, at) => [key, visited[at]]));
  }

  /** A DTO's getters and methods expect real variants, and may read its `#private` fields. */
  function withBehaviourOf(original: Data, copy: object): object {
    return new Proxy(copy, {
      get(target, key) {
        if (key === 'constructor' || Object.hasOwn(target, key)) return Reflect.get(target, key);
        const member: unknown = Reflect.get(original, key);
        return typeof member === 'function'
          ? (...args: unknown[]) => visit(member.apply(original, args))
          : visit(member);
      },
    });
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
    return copy && declared ? withBehaviourOf(object, copy) : (copy ?? object);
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
