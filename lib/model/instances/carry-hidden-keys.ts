import { ENTRY, type VariantEntry, variantRecords } from '../../registry/index.js';
import { type AnyClass, classOf, isPlainObject, lineage, perClass, perObject } from '../../support/index.js';
import { modelOf } from '../class-model.js';
import { definedKeysOf } from '../class-source.js';
import { decoratingClasses } from '../decorators/hiding-decorators.js';
import {
  hasField,
  hidesKey,
  hidesUndeclaredKeys,
  outermostKindOf,
  showsItsFields,
  surelyHidesKey,
  variantsDeclaring,
  withholds,
} from '../hidden-keys.js';
import { addStrayKeys, hasMetStrays, strayKeysByClass, strayKeysOf } from './stray-keys.js';

// A key that another variant of the kind hides is left out by the output plan. One that any other class hides becomes a
// stray key of the copy.

/** Keeps in the keys that a new instance took from `source`, where those are hidden there and it does not declare them. */
export function hideCarriedKeys(
  source: object,
  copy: object,
  target = classOf(copy),
  keys = Object.keys(source),
): void {
  const strays = hasMetStrays() ? strayKeysOf(source) : undefined;
  const isPlain = source.constructor === Object || isPlainObject(source);
  if (isPlain && !strays && areHarmless(keys, target)) return;
  const defined = definedKeysOf(target);
  const carried: string[] = [];
  for (const key of keys) {
    if (defined.has(key)) continue;
    const isHidden =
      strays?.has(key) ||
      (isPlain ? isSpreadOfHider(source, key, target) : hiddenBetween(classOf(source))(target)(key));
    if (isHidden && isCopied(source, copy, key) && !hasField(target, key)) carried.push(key);
  }
  if (carried.length > 0) addStrayKeys(copy, carried);
}

/** Whether `source` may be a spread of a value in which this key was stray: one of the target's kind, or one whose fields it has. */
export function isFromStrayHolder(source: object, key: string, target: AnyClass): boolean {
  const kindOf = (owner: AnyClass): AnyClass => outermostKindOf(owner) ?? owner;
  for (const [owner, keys] of strayKeysByClass) {
    if (keys.has(key) && (kindOf(owner) === kindOf(target) || fit(source, owner) > 0)) return true;
  }
  return false;
}

/** Caches the last harmless list of keys. `among` invalidates it when more classes load, unless the class defines all the keys. */
const lastHarmless = perClass((): { keys: readonly string[]; among?: object } => ({ keys: [] }));

/** Whether no class hides any of these keys from `target`. Most calls repeat the keys of the one before. */
function areHarmless(keys: readonly string[], target: AnyClass): boolean {
  const last = lastHarmless(target);
  let at = 0;
  while (at < keys.length && keys[at] === last.keys[at]) at++;
  if (at === keys.length && (!last.among || last.among === decoratingClasses())) return true;
  const others = keys.filter((key) => !definedKeysOf(target).has(key));
  if (others.some((key) => hidersOf(key, target).length > 0)) return false;
  last.keys = keys;
  last.among = others.length > 0 ? decoratingClasses() : undefined;
  return true;
}

function isCopied(source: object, copy: object, key: string): boolean {
  return Object.hasOwn(copy, key) && Object.is(Reflect.get(copy, key), Reflect.get(source, key));
}

/** Whether the other variants of a class's kind keep in all that it does, so that nothing need be noted. */
export const isCoveredByKind = perClass(
  (owner) => variantRecords.has(owner) && modelOf(owner).strategy !== 'excludeAll' && !hidesUndeclaredKeys(owner),
);

/** For the class of a source and that of its copy: the test for a key that the former keeps in. */
const hiddenBetween = perClass((owner) =>
  perClass((target): ((key: string) => boolean) => {
    if (owner === target || (isCoveredByKind(owner) && outermostKindOf(owner) === outermostKindOf(target)))
      return () => false;
    const { fields, strategy } = modelOf(owner);
    const hidden = new Set(
      [...fields.keys()].filter((key) => !definedKeysOf(target).has(key) && hidesKey(owner, key, target)),
    );
    const isWithheld = withholds(owner);
    return (key) =>
      (fields.has(key) ? hidden.has(key) : strategy === 'excludeAll' || isWithheld(key) !== undefined) &&
      key !== tagKeyOf(target);
  }),
);

/** Whether a plain object has every field of a class that hides this key, and fits no variant of the target's kind as well. */
function isSpreadOfHider(source: object, key: string, target: AnyClass): boolean {
  const hiders = hidersOf(key, target);
  if (hiders.length === 0) return false;
  const variants = variantsDeclaring(outermostKindOf(target), key);
  const best = variants.reduce((most, variant) => Math.max(most, fit(source, variant)), 0);
  return hiders.some((owner) => fit(source, owner) > best && showsItsFields(target, owner));
}

/** By the list of the classes that decorate a key, which is replaced when more classes load, and then by target. */
const knownHiders = perObject((_: readonly AnyClass[]) => new WeakMap<AnyClass, readonly AnyClass[]>());

/** The classes that hide a key, whose fields can be seen, and which are not part of the target's kind. */
function hidersOf(key: string, target: AnyClass): readonly AnyClass[] {
  const owners = decoratingClasses().get(key);
  if (!owners) return [];
  let hiders = knownHiders(owners).get(target);
  if (hiders) return hiders;
  const ofKind = new Set(variantsDeclaring(outermostKindOf(target), key).flatMap(lineage));
  hiders = [...new Set(owners)].filter(
    (owner) => !ofKind.has(owner) && definedKeysOf(owner).size > 0 && surelyHidesKey(owner, key),
  );
  knownHiders(owners).set(target, hiders);
  return hiders;
}

/** How many fields a class has, where an object has them all. The tag does not count, since `make` refuses another's. */
function fit(source: object, owner: AnyClass): number {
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
