import type { Ancestors, EncodeAbort } from '../codec-runtime/index.js';
import {
  checkTagField,
  dataKeysOf,
  factoryOf,
  isStorable,
  keptInputs,
  rawTags,
  type Tagging,
  taggingOf,
} from '../model/index.js';
import { findEntry, type KindTable, type VariantEntry } from '../registry/index.js';
import { type AnyClass, classOf, type Data, describe, writeOwnKey } from '../support/index.js';
import {
  ANYTHING,
  classOfLookAlike,
  type Expected,
  expectedFieldOf,
  isLoneMember,
  loneMemberOf,
  lookAlikeFieldOf,
  memberOf,
  recordMemberOf,
} from './expected.js';
import { escapeKey, KEPT, OBJECT, RAW_TAG, SUBTYPE, VARIANT, VERSION_KEY } from './format.js';
import { classWriterOf, variantWriterOf } from './generate-writer.js';
import {
  checkHasContent,
  checkSubclass,
  insideLookAlike,
  keysToStore,
  notRestorable,
  undeclared,
} from './restorable.js';
import { checkFits, store, storeAt, type StoreContext } from './to-stored.js';
import { storedVersionOf } from './versions.js';

/** Stores a record, or a look-alike of a class. */
export function storePlain(value: Data, expected: Expected, context: StoreContext, depth: number): Data {
  const { shape } = expected.isStrict && isLoneMember(value, expected) ? memberOf(expected) : expected;
  if (shape.is === 'kind' && !expected.isChosen) throw notAVariant(value, shape.table);
  checkFits(value, expected, context);
  const target = classOfLookAlike(expected, value);
  const member = recordMemberOf(expected);
  const stored = storeFields(
    value,
    Object.keys(value),
    (key) => (target ? lookAlikeFieldOf(target, key) : member),
    context,
    depth,
  );
  // Without the `$object` wrapper it would open as an instance.
  const needsWrapper =
    shape.is === 'kind' ||
    ((shape.is === 'class' || shape.is === 'subtypes') && !expected.staysPlain) ||
    isLoneMember(stored, expected);
  return needsWrapper || keptInputs.get(value)?.isWrapped ? { [OBJECT]: stored } : stored;
}

/** Stores an instance, where its place says how to bring it back. */
export function storeObject(value: Data, expected: Expected, context: StoreContext, depth: number): Data {
  const { shape, staysPlain } = expected;
  if (shape.is === 'kind') {
    const entry = findEntry(shape.table, value);
    if (entry) return storeVariant(value, entry, context.ancestors, depth);
    if (!expected.isChosen) throw notAVariant(value, shape.table);
  }
  const sibling = findEntry(context.table, value);
  if (!sibling) checkHasContent(value);
  const target = classOf(value);
  if (shape.is === 'class' && shape.target === target && !staysPlain) return storeClass(value, target, context, depth);
  const subtype = shape.is === 'subtypes' && !staysPlain && [...shape.classes].find(([, listed]) => listed === target);
  if (subtype) return { [SUBTYPE]: subtype[0], ...storeClass(value, target, context, depth) };
  if (sibling) return { [VARIANT]: storeVariant(value, sibling, context.ancestors, depth) };
  const member = loneMemberOf(expected);
  const alone = member && storeObject(value, member, context, depth);
  if (alone && isLoneMember(alone, expected)) return alone;
  throw staysPlain ? insideLookAlike(value) : undeclared(value);
}

function notAVariant(value: object, { name }: KindTable): EncodeAbort {
  return notRestorable(`is ${describe(value)}, not a variant of ${name}. Build it with new or decode().`);
}

/** Stores a variant with its tag and its version. */
export function storeVariant(value: Data, entry: VariantEntry, ancestors: Ancestors, depth: number): Data {
  const { table } = entry;
  const usual = variantWriterOf(entry).run(value, { table, ancestors, isForeign: false }, depth);
  if (usual) return usual;
  const tagging = taggingOf(entry);
  checkTagField(value, tagging);
  if (classOf(value) !== entry.variant) checkSubclass(value, entry);
  const { storedTag, marks: _marks, ...kept } = keptInputs.get(value) ?? {};
  const context = { table, ancestors, isForeign: storedTag !== undefined };
  const fields = storeInstance(value, entry.variant, tagging, context, depth);
  // What came from a client was never validated as the variant that it names, and so must not open as that later.
  if (!context.isForeign && rawTags.has(value)) fields[RAW_TAG] = store(rawTags.get(value), ANYTHING, context, depth);
  if (Object.keys(kept).length > 0) fields[KEPT] = store(kept, ANYTHING, context, depth + 1);
  // A foreign variant went through no step here, and has its old version among its marks.
  const version = context.isForeign ? 0 : storedVersionOf(table);
  if (Object.hasOwn(fields, tagging.key) || !canHoldTag(entry)) {
    throw notRestorable('has a tag or a discriminator that the stored form cannot hold. Choose another.');
  }
  return { [tagging.key]: storedTag ?? entry.tag, ...(version > 0 && { [VERSION_KEY]: version }), ...fields };
}

/** Whether the stored form can hold a variant's tag and its kind's discriminator. */
export function canHoldTag({ table: { discriminator }, tag }: VariantEntry): boolean {
  return discriminator !== VERSION_KEY && isStorable(discriminator) && isStorable(tag);
}

function storeClass(value: Data, target: AnyClass, context: StoreContext, depth: number): Data {
  return classWriterOf(target).run(value, context, depth) ?? storeInstance(value, target, undefined, context, depth);
}

function storeInstance(
  value: Data,
  target: AnyClass,
  tagging: Tagging | undefined,
  context: StoreContext,
  depth: number,
): Data {
  // This throws for a class that cannot be built.
  factoryOf(target);
  const keys = dataKeysOf(value).filter((key) => key !== tagging?.key);
  const siblings = (): Data => ({ ...value, ...(tagging && { [tagging.key]: tagging.tag }) });
  return storeFields(
    value,
    keysToStore(value, keys, target, tagging),
    (key) => expectedFieldOf(target, key, siblings),
    context,
    depth,
  );
}

function storeFields(
  value: Data,
  keys: readonly string[],
  expectedAt: (key: string) => Expected,
  context: StoreContext,
  depth: number,
): Data {
  const stored: Data = {};
  // By index, since `for…of` would make this frame larger, and it is on the stack once for each level.
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at] as string;
    writeOwnKey(stored, escapeKey(key), storeAt(key, value[key], expectedAt(key), context, depth));
  }
  return addMarks(stored, value, context, depth);
}

function addMarks(stored: Data, value: Data, context: StoreContext, depth: number): Data {
  for (const [mark, member] of Object.entries(keptInputs.get(value)?.marks ?? {})) {
    writeOwnKey(stored, mark, store(member, ANYTHING, context, depth + 1));
  }
  return stored;
}
