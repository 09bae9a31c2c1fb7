import { classify, fieldValueOf, modelOf, ownFieldsIn, type Shape, usesPrivateFields } from '../../model/index.js';
import { classOf, type Data, findProperty, isObject, isSame, lineage } from '../../support/index.js';

/** The members of a record or a map, or the fields of an instance. Any other value has none. */
export function membersOf(value: unknown): Map<string, unknown> {
  const found = classify(value);
  if (found.is === 'instance')
    return new Map(fieldKeysOf(value as Data).map((key) => [key, fieldValueOf(value as Data, key)]));
  const entries = found.is === 'collection' && found.collection.isKeyed ? found.collection.entries(value) : [];
  return new Map(Array.from(entries, ([key, member]) => [String(key), member]));
}

/** The members of an array or a set. */
export function elementsOf(value: unknown): unknown[] | undefined {
  const found = classify(value);
  return found.is === 'collection' && !found.collection.isKeyed ? [...(value as Iterable<unknown>)] : undefined;
}

/** What is declared for one member or field of a value. */
export function shapeOfPart(value: object, shape: Shape, key: string): Shape {
  if (classify(value).is === 'instance') return modelOf(classOf(value)).shapeOf(key);
  if (shape.is === 'class') return modelOf(shape.target).shapeOf(key);
  return 'element' in shape ? shape.element : shape;
}

/** Whether two values hold the same. Unlike `isDeepStrictEqual`, it tells two secrets apart. */
export function holdsSame(a: unknown, b: unknown, open = new Set<unknown>()): boolean {
  if (isSame(a, b) || open.has(a)) return true;
  if (!isObject(a) || !isObject(b)) return typeof a === 'function' && typeof b === 'function';
  const [found, other] = [classify(a), classify(b)];
  if (found.is === 'scalar') return other.is === 'scalar' && other.scalar === found.scalar && found.scalar.equals(a, b);
  if (found.is !== other.is || found.is === 'unreadable' || classOf(a).name !== classOf(b).name) return false;
  const [ours, theirs] = [contentOf(a), contentOf(b)];
  open.add(a);
  const keys = new Set([...ours.keys(), ...theirs.keys()]);
  const isEqual = [...keys].every((key) => holdsSame(ours.get(key), theirs.get(key), open));
  open.delete(a);
  return isEqual;
}

function contentOf(value: object): Map<unknown, unknown> {
  const content = new Map<unknown, unknown>(elementsOf(value)?.entries() ?? membersOf(value));
  // Only getters show what #private fields hold.
  for (const { prototype } of classify(value).is === 'instance' && usesPrivateFields(value)
    ? lineage(classOf(value))
    : []) {
    for (const key of Object.getOwnPropertyNames(prototype)) {
      const shown = findProperty(prototype, key)?.get && fieldValueOf(value, key);
      if (!isObject(shown) && !content.has(key)) content.set(key, shown);
    }
  }
  return content;
}

function fieldKeysOf(instance: Data): string[] {
  const accessors = [...modelOf(classOf(instance)).fields.values()].filter(({ member }) => member?.get && member.set);
  return [...Object.keys(ownFieldsIn(instance)), ...accessors.map(({ key }) => key)];
}
