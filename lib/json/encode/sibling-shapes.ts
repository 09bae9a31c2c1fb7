import {
  hasField,
  leafOf,
  modelOf,
  outermostKindOf,
  type Shape,
  showsItsFields,
  variantsDeclaring,
} from '../../model/index.js';
import { kindRecords, nearestVariant } from '../../registry/index.js';
import { type AnyClass, perClass } from '../../support/index.js';
import { classesOfField, hidesFieldsWithin } from './nested-classes.js';

const NO_SHAPES: readonly Shape[] = [];

const cacheOf = perClass(() => new Map<string, readonly Shape[]>());

/**
 * For a key that a variant has without declaring it, as after a spread: the classes that sibling variants declare under
 * that key, if they hide fields. The value may be a plain object, which only those classes' decorators make safe.
 */
export function siblingShapesOf(target: AnyClass, key: string): readonly Shape[] {
  const siblings = variantsDeclaring(outermostKindOf(target), key);
  if (siblings.length === 0) return NO_SHAPES;
  let shapes = cacheOf(target).get(key);
  if (!shapes) cacheOf(target).set(key, (shapes = shapesAmong(siblings, target, key)));
  return shapes;
}

function shapesAmong(siblings: readonly AnyClass[], target: AnyClass, key: string): Shape[] {
  const shapes = new Map<AnyClass, Shape>();
  for (const sibling of siblings) {
    const field = modelOf(sibling).fields.get(key);
    if (!field || !showsItsFields(target, sibling) || hasField(target, key)) continue;
    for (const nested of classesOfField(field)) {
      if (kindRecords.has(nested) || nearestVariant(nested) || !hidesFieldsWithin(nested)) continue;
      shapes.set(nested, leafOf(field.shape()).is === 'class' ? field.shape() : { is: 'class', target: nested });
    }
  }
  return [...shapes.values()];
}
