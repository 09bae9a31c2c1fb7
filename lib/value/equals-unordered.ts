import type { Collection, ScalarType } from '../model/index.js';
import { isObject, type Step } from '../support/index.js';
import type { StructuralHashes } from './hash.js';

/** Two values to compare, and the scalar that their field declares. */
export type Pair = readonly [unknown, unknown, (ScalarType | undefined)?];

/** A comparison that yields the pairs which it depends on. */
export type Comparing = Step<Pair, boolean>;

/** A set's member, or a map's key and value. */
type Item = readonly [identity: unknown, member?: unknown];

/** Compares sets or maps. Members and keys that are objects are paired by their data. */
export function* compareUnordered([a, b, scalar]: Pair, collection: Collection, hashes: StructuralHashes): Comparing {
  const { byPrimitive, objects: left } = partition(a, collection);
  const { byPrimitive: others, objects: right } = partition(b, collection);
  if (byPrimitive.size !== others.size || left.length !== right.length) return false;
  for (const [identity, member] of byPrimitive) {
    const other = others.get(identity);
    if (!others.has(identity) || (member !== other && !(yield [member, other, scalar]))) return false;
  }
  let at = 0;
  while (at < left.length && (yield [left[at], right[at], scalar])) at++;
  return at === left.length || (yield* pairUp(left.slice(at), right.slice(at), scalar, hashes));
}

function partition(
  value: unknown,
  { entries, isKeyed }: Collection,
): { byPrimitive: Map<unknown, unknown>; objects: Item[] } {
  const byPrimitive = new Map<unknown, unknown>();
  const objects: Item[] = [];
  for (const entry of entries(value)) {
    const item: Item = isKeyed ? entry : [entry[1]];
    if (isObject(item[0])) objects.push(item);
    else byPrimitive.set(item[0], item[1]);
  }
  return { byPrimitive, objects };
}

function* pairUp(left: Item[], right: Item[], scalar: ScalarType | undefined, hashes: StructuralHashes): Comparing {
  const hashOfItem = ([identity, member]: Item): number =>
    (hashes.of(identity, scalar) + Math.imul(hashes.of(member, scalar), 31)) | 0;
  const groups = new Map<number, Item[]>();
  for (const item of right) {
    const number = hashOfItem(item);
    const group = groups.get(number);
    if (group) group.push(item);
    else groups.set(number, [item]);
  }
  function* takeFrom(group: Item[], item: Item): Comparing {
    let at = group.length - 1;
    while (at >= 0 && !(yield [item, group[at], scalar])) at--;
    if (at >= 0) group.splice(at, 1);
    return at >= 0;
  }
  pairing: for (const item of left) {
    const likely = groups.get(hashOfItem(item));
    if (likely && (yield* takeFrom(likely, item))) continue;
    for (const group of groups.values()) if (group !== likely && (yield* takeFrom(group, item))) continue pairing;
    return false;
  }
  return true;
}
