import { types } from 'node:util';
import { ENTRY } from '../../registry/lookup.js';
import type { NestedField } from '../../registry/nested-fields.js';
import { classOf, hasToJson, isPlainObject } from '../../registry/objects.js';
import { perClass } from '../../registry/per-class.js';
import { oneOfFieldsOf } from '../plan/one-of-fields.js';
import type { Data } from '../values.js';

/** The parent of the root. */
const OUTSIDE = {};

const declaredFieldsOf = perClass(oneOfFieldsOf);

/** The `@OneOf` of one field of an object, if it has one. */
export function oneOfAt(object: object, key: string): NestedField | undefined {
  return isPlainObject(object) ? undefined : declaredFieldsOf(classOf(object)).get(key);
}

/** Whether a value is a variant of any kind. */
export function isVariant(value: unknown): value is object {
  return typeof value === 'object' && value !== null && ENTRY in value;
}

/** Finds the objects from which a variant can be reached. It looks at each once, however they refer to one another. */
export class Holders {
  readonly found = new Set<object>();
  /** What `toJSON` gave for each object that has one. */
  readonly json = new Map<object, unknown>();
  /** What some `toJSON` gave. As in `JSON.stringify` it is not asked again: a spread copy has that method too. */
  private readonly shown = new Set<unknown>();
  private readonly parents = new Map<object, object[]>();
  private readonly pending: object[] = [];

  constructor(root: unknown) {
    this.meet(root, OUTSIDE);
    this.search();
    // The fields behind a `toJSON` may be an ORM's insides, so they count only where it has shown a variant.
    for (const holder of this.found) {
      if (!this.json.has(holder)) continue;
      this.meetFields(holder as Data);
      this.search();
    }
  }

  private search(): void {
    for (let object = this.pending.pop(); object; object = this.pending.pop()) {
      if (Array.isArray(object) || types.isMap(object) || types.isSet(object)) {
        for (const member of object.values()) this.meet(member, object);
      } else if (hasToJson(object) && !this.shown.has(object)) {
        const json = object.toJSON();
        this.shown.add(json);
        if (json === object) this.meetFields(object as Data);
        else this.json.set(object, json);
        this.meet(json, object);
      } else {
        this.meetFields(object as Data);
      }
    }
  }

  private meetFields(object: Data): void {
    for (const key of Object.keys(object)) {
      const held = object[key];
      if (typeof held !== 'object' || held === null) continue;
      if (oneOfAt(object, key)) this.mark(object);
      else this.meet(held, object);
    }
  }

  private meet(value: unknown, parent: object): void {
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value) || types.isDate(value)) return;
    if (isVariant(value) || this.found.has(value)) return this.mark(parent);
    const parents = this.parents.get(value);
    if (parents) return void parents.push(parent);
    this.parents.set(value, [parent]);
    this.pending.push(value);
  }

  private mark(holder: object): void {
    const rising = [holder];
    for (let at = rising.pop(); at; at = rising.pop()) {
      if (at === OUTSIDE || this.found.has(at)) continue;
      this.found.add(at);
      for (const parent of this.parents.get(at) ?? []) rising.push(parent);
    }
  }
}
