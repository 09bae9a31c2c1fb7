import type { DecodeRun } from '../../codec-runtime/index.js';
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
import { classOf, type Data, isData, isInstance, isPlainObject, lineage, readKey } from '../../support/index.js';
import { checkBuilt } from '../decode/check-built.js';
import { inputPlanOf } from '../decode/read-class.js';
import { slotOf } from '../decode/read-shape.js';
import { encodeAny } from '../encode/encode.js';
import { changeClass } from './change-class.js';
import { keptConfig } from './check-patched.js';
import { type PatchContext, withinKey } from './context.js';
import { inputPlanFor } from './keep-closed.js';
import { withoutRemovals } from './new-value.js';
import { mergeForScalar } from './patch-converted.js';
import { patchObject } from './patch-object.js';
import { patchSchemaValue } from './patch-standard.js';
import { patchVariant } from './patch-variant.js';
import { replaceValue } from './replace.js';

/** Gives what a patch makes of a value. An object is merged into it, and anything else takes its place. */
export function patchValue(current: unknown, patch: unknown, shape: Shape, context: PatchContext): unknown {
  const entry = shape.is === 'kind' ? findEntry(shape.table, current) : undefined;
  if (entry && shape.is === 'kind') {
    if (!shape.only || shape.only === entry) return patchVariant(current as Data, entry, patch, shape, context);
    context.run.refuse('wrongVariant', `is a patch for ${shape.only.name}, but the value is ${entry.name}`);
    return current;
  }
  // A schema can turn an object into any type, so the patch is merged even if the value is a primitive.
  if (shape.is === 'standard' && isPlainObject(patch) && current !== null && current !== undefined) {
    const read = (input: unknown, run: DecodeRun): unknown =>
      slotOf(shape, context.config).read(input, run, context.depth);
    return patchSchemaValue({ current, wireForm: encodeAny(current), shape, read }, patch, context);
  }
  if (!isPlainObject(patch) || !isData(current)) return replaceValue(current, patch, shape, context);
  const found = classify(current);
  if (found.is === 'unreadable') {
    context.run.refuse('isInstance', `cannot be merged into a ${found.name} whose proxy hides its content`);
    return current;
  }
  if ('element' in shape) {
    const collection = collections[shape.is];
    const isMergeable = collection.isKeyed && found.is === 'collection' && found.collection === collection;
    return isMergeable
      ? patchMembers(current, patch, collection, shape.element, context)
      : replaceValue(current, patch, shape, context);
  }
  switch (shape.is) {
    case 'class':
      return isOfOtherClass(current, shape) && found.is !== 'instance'
        ? replaceValue(current, patch, shape, context)
        : patchObject(current, patch, shape.target, context);
    case 'subtypes':
      return patchSubtype(current, patch, shape, context);
    case 'scalar': {
      const input = mergeForScalar(current, patch, shape, context);
      return input === undefined ? current : slotOf(shape, context.config).read(input, context.run, context.depth);
    }
    case 'kind':
      return replaceValue(current, patch, shape, context);
    default:
      return patchUndeclared(current, patch, context);
  }
}

/** Whether a value is an instance of another class than a shape's, as where a sibling field now chooses another. */
export function isOfOtherClass(value: unknown, shape: Shape): boolean {
  return shape.is === 'class' && isData(value) && !isPlainObject(value) && !isInstance(value, shape.target);
}

/** Where no decorator says what a field holds, the value does. An instance keeps the input rules of its class. */
function patchUndeclared(current: Data, patch: Data, context: PatchContext): unknown {
  const found = classify(current);
  if (found.is === 'instance')
    return patchValue(current, patch, shapeOfClass(classOf(current), 'exact', 'patch'), context);
  const isKeyed = found.is === 'collection' && found.collection.isKeyed;
  return isKeyed
    ? patchMembers(current, patch, found.collection, ANY, context)
    : replaceValue(current, patch, ANY, context);
}

function patchMembers(
  current: Data,
  patch: Data,
  collection: Collection,
  element: Shape,
  context: PatchContext,
): unknown {
  const { config, run, depth } = context;
  run.enter(depth);
  const patched: unknown = collection.create();
  const seen = new Set<string>();
  const add = (key: unknown, member: unknown): void => {
    const name = String(key);
    const change = readKey(patch, name);
    seen.add(name);
    if (change === null || run.full) return;
    const next = withinKey(name, context, (inner) => {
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

function patchSubtype(current: Data, patch: Data, shape: SubtypesShape, context: PatchContext): unknown {
  const { property, classes } = shape;
  const nearest = lineage(classOf(current)).find((owner) => [...classes.values()].includes(owner));
  const named = readKey(patch, property);
  const own = [...classes].find(([tag, target]) => target === nearest && (named === undefined || tag === named));
  if (own) return patchObject(current, patch, own[1], context, inlineTagging(property, own[0]));
  const [from, target] = [inputPlanFor(current, shape, context.config), classes.get(named)];
  if (!from || !target || isUnbuildable(target)) return replaceValue(current, patch, shape, context);
  const to = inputPlanOf(target, context.config, inlineTagging(property, named));
  const next = changeClass(withoutRemovals(patch, shape, context) as Data, { old: current, from, to }, context);
  if (shape.keepsProperty) Reflect.set(next, property, named);
  return next;
}
