import type { Collection, ScalarType } from '../model/index.js';
import { append, isObject, type Step } from '../support/index.js';
import type { StructuralHashes } from './hash.js';

/** Two values to compare, and the scalar that their field declares. */
export type Pair = readonly [unknown, unknown, (ScalarType | undefined)?];

/** A comparison that yields the pairs which it depends on. */
export type Comparing = Step<Pair, boolean>;

/** A set's member, or a map's key and value. */
type Item = readonly [identity: unknown, member?: unknown];

/**
 * Compares sets or maps. Members and keys that are objects are paired by their data.
 *
 * @param onUnpaired - Is called where one of several finds no partner, which another may have taken.
 */
export function* compareUnordered(
  [a, b, scalar]: Pair,
  collection: Collection,
  hashes: StructuralHashes,
  onUnpaired: () => void,
): Comparing {
  const { byPrimitive, objects: left } = partition(a, collection);
  const { byPrimitive: others, objects: right } = partition(b, collection);
  if (byPrimitive.size !== others.size || left.length !== right.length) return false;
  for (const [identity, member] of byPrimitive) {
    const other = others.get(identity);
    if (!others.has(identity) || (member !== other && !(yield [member, other, scalar]))) return false;
  }
  let at = 0;
  while (at < left.length && (yield [left[at], right[at], scalar])) at++;
  if (at === left.length || (yield* pairUp(left.slice(at), right.slice(at), scalar, hashes))) return true;
  if (left.length > 1) onUnpaired();
  return false;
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

/** Tries for each item those with the same fine hash, then those with the same hash, and then all. */
function* pairUp(left: Item[], right: Item[], scalar: ScalarType | undefined, hashes: StructuralHashes): Comparing {
  const ofItem =
    (of: (part: unknown) => number) =>
    ([identity, member]: Item): number =>
      (of(identity) + Math.imul(of(member), 31)) | 0;
  const hashOfItem = ofItem((part) => hashes.of(part, scalar));
  const fineHashOfItem = ofItem((part) => hashes.fine(part, scalar));
  // Each list is searched from its end.
  const all = right.reverse();
  const byHash = groupedBy(all, hashOfItem);
  const hasAlike = byHash.size < all.length;
  if (hasAlike) hashes.refine([...left, ...all].flat(), scalar);
  const byFineHash = hasAlike ? groupedBy(all, fineHashOfItem) : undefined;
  const taken = new Set<Item | undefined>();
  function* takeFrom(item: Item, group: Item[] = []): Comparing {
    while (taken.has(group.at(-1))) group.pop();
    let at = group.length - 1;
    while (at >= 0 && (taken.has(group[at]) || !(yield [item, group[at], scalar]))) at--;
    if (at >= 0) taken.add(group[at]);
    return at >= 0;
  }
  for (const item of left) {
    if (byFineHash && (yield* takeFrom(item, byFineHash.get(fineHashOfItem(item))))) continue;
    if (!(yield* takeFrom(item, byHash.get(hashOfItem(item)))) && !(yield* takeFrom(item, all))) return false;
  }
  return true;
}

function groupedBy(items: readonly Item[], hashOf: (item: Item) => number): Map<number, Item[]> {
  const groups = new Map<number, Item[]>();
  for (const item of items) append(groups, hashOf(item), item);
  return groups;
}
