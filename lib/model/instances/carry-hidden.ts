import { ENTRY, type VariantEntry, variantRecords } from '../../registry/index.js';
import { type AnyClass, classOf, type Data, isPlainObject, lineage, perClass } from '../../support/index.js';
import { modelOf } from '../class-model.js';
import { classesThatDecorate } from '../decorators/hiding-decorators.js';
import {
  hasField,
  hidesKey,
  hidesUndeclaredKeys,
  outermostKindOf,
  showsItsFields,
  variantsDeclaring,
  withholds,
} from '../hidden-keys.js';
import { noteStrayKeys, strayKeysOf } from './kept-input.js';
import { ownFieldsOf } from './scan-source.js';

// What the variants of a kind hide stays in by the output plan. What any other class hides is noted on the copy.

/** This reads no decorator, since `make` may run in a static initializer, before a class has them. */
const definedKeysOf = perClass((target) => new Set(lineage(target).flatMap((owner) => ownFieldsOf(owner).defined)));

/** Keeps in the keys that a new instance took from `source`, where those are hidden there and it does not declare them. */
export function hideCarriedKeys(source: object, copy: object): void {
  const target = classOf(copy);
  const defined = definedKeysOf(target);
  let carried: string[] | undefined;
  for (const key of Object.keys(source)) {
    if (defined.has(key) || !isHiddenIn(source as Data, key, target)) continue;
    const isCopied = Object.hasOwn(copy, key) && Object.is((copy as Data)[key], (source as Data)[key]);
    if (isCopied && !hasField(target, key)) (carried ??= []).push(key);
  }
  if (carried) noteStrayKeys(copy, [...(strayKeysOf(copy) ?? []), ...carried]);
}

/** Whether the other variants of a class's kind keep in all that it does, so that nothing need be noted. */
export const isCoveredByKind = perClass(
  (owner) => variantRecords.has(owner) && modelOf(owner).strategy !== 'excludeAll' && !hidesUndeclaredKeys(owner),
);

function isHiddenIn(source: Data, key: string, target: AnyClass): boolean {
  if (strayKeysOf(source)?.has(key)) return true;
  if (isPlainObject(source)) return isSpreadOfHider(source, key, target);
  const owner = classOf(source);
  if (owner === target || key === tagKeyOf(target)) return false;
  if (isCoveredByKind(owner) && outermostKindOf(owner) === outermostKindOf(target)) return false;
  return hidesKey(owner, key, target) || withholds(owner)(key) !== undefined;
}

/** A spread has lost its class, but has every field of it. A variant of the target's kind that fits as well is preferred. */
function isSpreadOfHider(source: Data, key: string, target: AnyClass): boolean {
  const hiders = hidersOf(key);
  if (hiders.length === 0) return false;
  const variants = variantsDeclaring(outermostKindOf(target), key);
  const others = hiders.filter((owner) => !variants.includes(owner) && fit(source, owner) > 0);
  if (others.length === 0) return false;
  const best = variants.reduce((most, variant) => Math.max(most, fit(source, variant)), 0);
  return others.some((owner) => fit(source, owner) > best && showsItsFields(target, owner));
}

const knownHiders = new WeakMap<readonly AnyClass[], readonly AnyClass[]>();

/** The classes that hide a key, of those whose fields can be seen. */
function hidersOf(key: string): readonly AnyClass[] {
  const owners = classesThatDecorate(key);
  if (owners.length === 0) return owners;
  let hiders = knownHiders.get(owners);
  if (!hiders) {
    hiders = [...new Set(owners)].filter((owner) => definedKeysOf(owner).size > 0 && hidesKey(owner, key, owner));
    knownHiders.set(owners, hiders);
  }
  return hiders;
}

/** How many fields a class has, where an object has them all. The tag does not count, since `make` refuses another's. */
function fit(source: Data, owner: AnyClass): number {
  let count = 0;
  for (const key of definedKeysOf(owner)) {
    if (Object.hasOwn(source, key)) count++;
    else if (key !== tagKeyOf(owner)) return 0;
  }
  return count;
}

function tagKeyOf(owner: AnyClass): string | undefined {
  return (owner.prototype as { [ENTRY]?: VariantEntry })[ENTRY]?.table.discriminator;
}
