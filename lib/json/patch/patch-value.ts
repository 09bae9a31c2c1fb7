import {
  ANY,
  classify,
  type Collection,
  collections,
  inlineTagging,
  isUnbuildable,
  type Shape,
  shapeOfClass,
  type SubtypesShape,
} from '../../model/index.js';
import { findEntry } from '../../registry/index.js';
import type { DecodeRun } from '../../codec-runtime/index.js';
import { classOf, type Data, isData, isInstance, isPlainObject, lineage, readKey } from '../../support/index.js';
import { checkBuilt } from '../decode/check-built.js';
import { inputPlanOf } from '../decode/read-class.js';
import { slotOf } from '../decode/read-shape.js';
import { encodeAny } from '../encode/encode.js';
import { changeClass } from './change-class.js';
import { keptConfig } from './check-patched.js';
import { planOf } from './keep-closed.js';
import { withoutRemovals } from './new-value.js';
import { mergeForScalar } from './patch-converted.js';
import { patchObject } from './patch-object.js';
import { patchSchemaValue } from './patch-standard.js';
import { patchVariant } from './patch-variant.js';
import { atKey, type Place } from './place.js';
import { replaceValue } from './replace.js';

/** Gives what a patch makes of a value. An object is merged into it, and anything else takes its place. */
export function patchValue(current: unknown, patch: unknown, shape: Shape, place: Place): unknown {
  const entry = shape.is === 'kind' ? findEntry(shape.table, current) : undefined;
  if (entry && shape.is === 'kind') {
    if (!shape.only || shape.only === entry) return patchVariant(current as Data, entry, patch, shape, place);
    place.run.refuse('wrongVariant', `is a patch for ${shape.only.name}, but the value is ${entry.name}`);
    return current;
  }
  // A schema may have made anything of an object.
  if (shape.is === 'standard' && isPlainObject(patch) && current !== null && current !== undefined) {
    const read = (input: unknown, run: DecodeRun): unknown => slotOf(shape, place.config).read(input, run, place.depth);
    return patchSchemaValue({ current, wireForm: encodeAny(current), shape, read }, patch, place);
  }
  if (!isPlainObject(patch) || !isData(current)) return replaceValue(current, patch, shape, place);
  const found = classify(current);
  if (found.is === 'unreadable') {
    place.run.refuse('isInstance', `cannot be merged into a ${found.name} whose proxy hides its content`);
    return current;
  }
  if ('element' in shape) {
    const collection = collections[shape.is];
    const isMergeable = collection.isKeyed && found.is === 'collection' && found.collection === collection;
    return isMergeable
      ? patchMembers(current, patch, collection, shape.element, place)
      : replaceValue(current, patch, shape, place);
  }
  switch (shape.is) {
    case 'class':
      return isOfOtherClass(current, shape) && found.is !== 'instance'
        ? replaceValue(current, patch, shape, place)
        : patchObject(current, patch, shape.target, place);
    case 'subtypes':
      return patchSubtype(current, patch, shape, place);
    case 'scalar': {
      const input = mergeForScalar(current, patch, shape, place);
      return input === undefined ? current : slotOf(shape, place.config).read(input, place.run, place.depth);
    }
    case 'kind':
      return replaceValue(current, patch, shape, place);
    default:
      return patchUndeclared(current, patch, place);
  }
}

/** Whether a value is an instance of another class than a shape's, as where a sibling field now chooses another. */
export function isOfOtherClass(value: unknown, shape: Shape): boolean {
  return shape.is === 'class' && isData(value) && !isPlainObject(value) && !isInstance(value, shape.target);
}

/** Where no decorator says what a field holds, the value does. An instance keeps the input rules of its class. */
function patchUndeclared(current: Data, patch: Data, place: Place): unknown {
  const found = classify(current);
  if (found.is === 'instance')
    return patchValue(current, patch, shapeOfClass(classOf(current), 'exact', 'patch'), place);
  const isKeyed = found.is === 'collection' && found.collection.isKeyed;
  return isKeyed
    ? patchMembers(current, patch, found.collection, ANY, place)
    : replaceValue(current, patch, ANY, place);
}

function patchMembers(current: Data, patch: Data, collection: Collection, element: Shape, place: Place): unknown {
  const { config, run, depth } = place;
  run.enter(depth);
  const patched: unknown = collection.create();
  const seen = new Set<string>();
  const add = (key: unknown, member: unknown): void => {
    const name = String(key);
    const change = readKey(patch, name);
    seen.add(name);
    if (change === null || run.full) return;
    const next = atKey(name, place, (inner) => {
      if (change !== undefined) return patchValue(member, change, element, inner);
      if (config.checked && element.is !== 'any' && member !== null)
        checkBuilt(member, element, keptConfig(config), run, inner.depth);
      return member;
    });
    collection.add(patched, key, next);
  };
  for (const [key, member] of collection.entries(current)) add(key, member);
  for (const [key, change] of Object.entries(patch)) if (!seen.has(key) && change !== undefined) add(key, undefined);
  return patched;
}

function patchSubtype(current: Data, patch: Data, shape: SubtypesShape, place: Place): unknown {
  const { property, classes } = shape;
  const nearest = lineage(classOf(current)).find((owner) => [...classes.values()].includes(owner));
  const named = readKey(patch, property);
  const own = [...classes].find(([tag, target]) => target === nearest && (named === undefined || tag === named));
  if (own) return patchObject(current, patch, own[1], place, inlineTagging(property, own[0]));
  const [from, target] = [planOf(current, shape, place.config), classes.get(named)];
  if (!from || !target || isUnbuildable(target)) return replaceValue(current, patch, shape, place);
  const to = inputPlanOf(target, place.config, inlineTagging(property, named));
  const next = changeClass(withoutRemovals(patch, shape, place) as Data, { old: current, from, to }, place);
  if (shape.keepsProperty) Reflect.set(next, property, named);
  return next;
}
