import { findTagKey, readTag, taggedEntriesOf, type TagKey, wireTagOf } from '../../../model/index.js';
import type { KindTable, VariantEntry } from '../../../registry/index.js';

/** One lookup on the way from an input to its variant. */
interface TagBranch {
  readonly path: readonly string[];
  readonly cases: ReadonlyMap<unknown, TagNode>;
  /** For any other value: the variants whose tags do not use this key. */
  readonly otherwise: TagNode | undefined;
}

/** The variant, or the next key to look at. */
export type TagNode = TagBranch | { readonly entry: VariantEntry };

interface TaggedVariant {
  readonly entry: VariantEntry;
  /** The keys that are still to be matched. */
  readonly keys: readonly TagKey[];
}

/**
 * Arranges a kind's tags so that no key is looked up twice. `seal` has made sure that no input fits two variants.
 *
 * @param coerce - Whether a number or a boolean may also come as text.
 */
export function tagTreeOf(table: KindTable, coerce: boolean): TagNode | undefined {
  return buildNode(
    taggedEntriesOf(table).map((entry) => ({ entry, keys: wireTagOf(entry) })),
    coerce,
  );
}

/** Follows an input's tag to its variant, or else to the key at which no variant is left. */
export function followTag(root: TagNode, input: unknown): TagNode {
  let node = root;
  while ('path' in node) {
    const next = node.cases.get(readTag(input, node.path)) ?? node.otherwise;
    if (!next) break;
    node = next;
  }
  return node;
}

function buildNode(candidates: readonly TaggedVariant[], coerce: boolean): TagNode | undefined {
  if (candidates.length === 0) return undefined;
  const matched = candidates.find(({ keys }) => keys.length === 0);
  if (matched) return { entry: matched.entry };
  const path = commonestPath(candidates);
  const indifferent: TaggedVariant[] = [];
  const byValue = new Map<unknown, TaggedVariant[]>();
  for (const { entry, keys } of candidates) {
    const key = findTagKey(keys, path);
    const rest = { entry, keys: keys.filter((other) => other !== key) };
    if (!key) indifferent.push(rest);
    for (const value of key?.values ?? []) byValue.set(value, [...(byValue.get(value) ?? []), rest]);
  }
  const cases = new Map(
    [...byValue].map(([value, own]) => [value, buildNode([...own, ...indifferent], coerce) as TagNode]),
  );
  for (const [value, node] of coerce ? [...cases] : []) {
    if ((typeof value === 'number' || typeof value === 'boolean') && !cases.has(`${value}`))
      cases.set(`${value}`, node);
  }
  return { path, cases, otherwise: buildNode(indifferent, coerce) };
}

// A variant whose tag does not use a key is repeated under each of its values, so the commonest key keeps the tree
// small.
function commonestPath(candidates: readonly TaggedVariant[]): readonly string[] {
  const uses = new Map<string, { path: readonly string[]; count: number }>();
  for (const { path } of candidates.flatMap(({ keys }) => keys)) {
    const id = JSON.stringify(path);
    uses.set(id, { path, count: (uses.get(id)?.count ?? 0) + 1 });
  }
  return [...uses.values()].reduce((most, use) => (use.count > most.count ? use : most)).path;
}
