import { type Data, formatPath, isData, quote, readKey, writeOwnKey } from '../../support/index.js';

/** What a tag can be in JSON. */
export type TagValue = string | number | boolean | null;

/** The name of a tag's type in JSON Schema. */
export type TagType = 'string' | 'number' | 'boolean' | 'null';

/** One key of a variant's tag in JSON. */
export interface TagKey {
  /** From the object that holds the tag to the key. */
  readonly path: readonly string[];
  /** All are read, and the first is written. `undefined` stands for an absent key. */
  readonly values: readonly (TagValue | undefined)[];
}

/** The type of a tag. For another value it gives a name that no tag's type has. */
export function tagTypeOf(value: unknown): TagType {
  return value === null ? 'null' : (typeof value as TagType);
}

/** What a tag says about one path, if anything. */
export function findTagKey(keys: readonly TagKey[], path: readonly string[]): TagKey | undefined {
  return keys.find((key) => key.path.length === path.length && startsWith(key.path, path));
}

/** Whether a path is another, or leads through it. */
function startsWith(path: readonly string[], start: readonly string[]): boolean {
  return start.every((step, at) => step === path[at]);
}

/** Whether one input could fit both tags. */
export function overlap(one: readonly TagKey[], other: readonly TagKey[]): boolean {
  return !one.some((a) => other.some((b) => clash(a, b)));
}

/** Whether no input can match both keys. */
function clash(a: TagKey, b: TagKey): boolean {
  const [outer, inner] = a.path.length <= b.path.length ? [a, b] : [b, a];
  if (!startsWith(inner.path, outer.path)) return false;
  if (inner.path.length === outer.path.length) return !a.values.some((value) => b.values.includes(value));
  // One variant needs an object at this path, and the other a primitive or no key.
  return !inner.values.includes(undefined);
}

/** What an input holds at a path. Inside anything but an object, every key is absent. */
export function readTag(input: unknown, path: readonly string[]): unknown {
  let value = input;
  for (const step of path) value = isData(value) ? readKey(value, step) : undefined;
  return value;
}

/** A copy of an object with a tag's keys in it, and first. They win over what the object holds there. */
export function withTag(data: Data, keys: readonly TagKey[]): Data {
  const tagged: Data = {};
  for (const { path, values } of keys) {
    const [key, ...rest] = path as [string, ...string[]];
    const value = readKey(Object.hasOwn(tagged, key) ? tagged : data, key);
    const isLeftAlone = rest.length > 0 && values[0] === undefined && !isData(value);
    const inner = (): Data => withTag(isData(value) ? value : {}, [{ path: rest, values }]);
    writeOwnKey(tagged, key, isLeftAlone ? value : rest.length > 0 ? inner() : values[0]);
  }
  const whole = { ...tagged, ...data, ...tagged };
  for (const key of Object.keys(tagged)) if (tagged[key] === undefined) delete whole[key];
  return whole;
}

/** A tag for a message: `{ apiVersion: "v1", meta.kind: absent }`. */
export function showTag(keys: readonly TagKey[]): string {
  return `{ ${keys.map(({ path, values }) => `${formatPath(path)}: ${showTagValue(values[0])}`).join(', ')} }`;
}

/** One value of a tag for a message. */
export function showTagValue(value: TagValue | undefined): string {
  return typeof value === 'string' ? quote(value) : String(value === undefined ? 'absent' : value);
}
