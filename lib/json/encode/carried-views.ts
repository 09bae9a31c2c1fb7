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

const NONE: readonly Shape[] = [];

const knownViews = perClass(() => new Map<string, readonly Shape[]>());

/**
 * For a key that a variant has without declaring it: what the other variants declare there, where that is a class with
 * something to hide. The key may hold a plain row, which only that class's decorators make safe.
 */
export function carriedViewsOf(target: AnyClass, key: string): readonly Shape[] {
  const others = variantsDeclaring(outermostKindOf(target), key);
  if (others.length === 0) return NONE;
  let views = knownViews(target).get(key);
  if (!views) knownViews(target).set(key, (views = viewsAmong(others, target, key)));
  return views;
}

function viewsAmong(others: readonly AnyClass[], target: AnyClass, key: string): Shape[] {
  const views = new Map<AnyClass, Shape>();
  for (const other of others) {
    const field = modelOf(other).fields.get(key);
    if (!field || !showsItsFields(target, other) || hasField(target, key)) continue;
    for (const view of classesOfField(field)) {
      if (kindRecords.has(view) || nearestVariant(view) || !hidesFieldsWithin(view)) continue;
      views.set(view, leafOf(field.shape()).is === 'class' ? field.shape() : { is: 'class', target: view });
    }
  }
  return [...views.values()];
}
