import {
  classify,
  factoryOf,
  fieldValueOf,
  finishCopy,
  haveSameMethod,
  inlineTagging,
  type InputField,
  type InputPlan,
  isCreated,
  isUnbuildable,
  ownFieldsIn,
  type Shape,
  shapeOfEmitted,
} from '../../model/index.js';
import { findEntry } from '../../registry/index.js';
import { classOf, type Data, isData, isPlainObject } from '../../support/index.js';
import { type DecodeConfig, decodeConfigOf } from '../decode/config.js';
import { variantPlan } from '../decode/kinds/read-variant.js';
import { inputPlanOf } from '../decode/read-class.js';
import { contentConfig } from '../decode/read-field.js';
import type { PatchContext } from './context.js';
import { Draft } from './draft.js';
import { carryKeyMetadata, inheritedFields, inheritsKey, isOpenToInput } from './inherited.js';
import { holdsSame, membersOf } from './parts.js';

/** How closed fields are carried over. */
interface KeepContext extends PatchContext {
  /**
   * Set where a @Transform made the new value: whether it left a closed field unset. Only those fields are restored.
   */
  readonly isUnset?: (instance: Data, key: string) => boolean;
}

/**
 * Gives a value that takes the place of another, with the fields that are closed to input as they were, at any depth.
 * It changes neither of the two, and gives `next` itself where nothing would be lost.
 */
export function keepClosed(old: unknown, next: unknown, shape: Shape, context: KeepContext): unknown {
  if (old === next || !isData(old) || !isData(next)) return next;
  context.run.enter(context.depth);
  const [from, to] = [inputPlanFor(old, shape, context.config), inputPlanFor(next, shape, context.config)];
  if (!from || !to) return from || to ? next : keepInMembers(old, next, shape, context);
  const fields = membersOf(next);
  const changes: Data = {};
  for (const field of to.fields) {
    const { key, shape: declared, writable, transforms } = field;
    // A transform on an untyped field decides the whole value, so nothing inside it is restored.
    if (!writable || (declared.is === 'any' && transforms.length > 0)) continue;
    if (from.target !== to.target && !inheritsKey(from.target, to.target, key)) continue;
    const inner = { ...context, config: configWithin(field, to.settings as DecodeConfig), depth: context.depth + 1 };
    const kept = keepClosed(fieldValueOf(old, key), fields.get(key), declared, inner);
    if (!Object.is(kept, fields.get(key))) changes[key] = kept;
  }
  const isAlike = from.target === to.target;
  const closed = isAlike
    ? Object.fromEntries([...membersOf(old)].filter(([key]) => !isOpenToInput(from, key)))
    : inheritedFields(old, from, to, next);
  const lost = Object.keys(closed).filter(
    (key) =>
      !Object.is(closed[key], next[key]) &&
      !haveSameMethod(old, next, key, closed[key]) &&
      (context.isUnset?.(next, key) ?? true),
  );
  if (lost.length === 0) return Object.keys(changes).length === 0 ? next : withFields(next, changes);
  if (isAlike && !context.isUnset) return withOpenFields(old, { ...Object.fromEntries(fields), ...changes }, from);
  const kept = withFields(next, { ...changes, ...Object.fromEntries(lost.map((key) => [key, closed[key]])) });
  carryKeyMetadata(old, kept, lost, from);
  return kept;
}

/** The config of a field's content. In what a transform builds and nothing validates, only decorators close a field. */
export function configWithin(field: InputField, outer: DecodeConfig): DecodeConfig {
  const config = contentConfig(field, outer, outer.checked && field.nested && field.direct);
  return field.transforms.length > 0 && !field.nested ? decodeConfigOf({ ...config, mode: 'keep' }) : config;
}

/** The input plan for a value of a declared shape, or nothing where it is not an object with fields. */
export function inputPlanFor(value: Data, shape: Shape, config: DecodeConfig): InputPlan | undefined {
  const isBuilt = classify(value).is === 'instance';
  if (isBuilt ? isUnbuildable(classOf(value)) : !isPlainObject(value)) return undefined;
  if (shape.is === 'class') return isUnbuildable(shape.target) ? undefined : inputPlanOf(shape.target, config);
  if (!isBuilt || shape.is === 'scalar' || shape.is === 'standard') return undefined;
  if (shape.is === 'subtypes')
    return inputPlanOf(classOf(value), config, inlineTagging(shape.property, value[shape.property]));
  const own = shape.is === 'kind' ? shape : shapeOfEmitted(classOf(value));
  const entry = own.is === 'kind' ? findEntry(own.table, value) : undefined;
  return entry ? variantPlan(entry, config) : inputPlanOf(classOf(value), config);
}

function keepInMembers(old: Data, next: Data, shape: Shape, context: KeepContext): unknown {
  const found = classify(next);
  if (found.is !== 'collection' || !found.collection.isKeyed) return next;
  const { collection } = found;
  const [members, inner] = [membersOf(old), { ...context, depth: context.depth + 1 }];
  const result: unknown = collection.create();
  let isChanged = false;
  for (const [key, member] of collection.entries(next)) {
    const kept = keepClosed(members.get(String(key)), member, 'element' in shape ? shape.element : shape, inner);
    collection.add(result, key, kept);
    isChanged ||= !Object.is(kept, member);
  }
  return isChanged ? result : next;
}

/** Starts from the old value, so that setters and `create` see the open fields change as in any patch. */
function withOpenFields(old: Data, fields: Data, plan: InputPlan): object {
  const draft = new Draft(old, isPlainObject(old) ? plan.target : classOf(old));
  for (const key of new Set([...membersOf(old).keys(), ...Object.keys(fields)])) {
    if (!isOpenToInput(plan, key) || typeof fields[key] === 'function') continue;
    if (fields[key] === undefined) draft.remove(key);
    else if (Reflect.set(draft.fields, key, fields[key])) draft.noteWritten(key);
  }
  return draft.finish();
}

/** A copy with exactly these changes, even where `create` would alter them. */
export function withFields(value: Data, changes: Data): Data {
  if (isPlainObject(value)) return { ...value, ...changes };
  const target = classOf(value);
  if (!isCreated(target)) return Object.assign(new Draft(value, target).fields, changes);
  const fields = { ...ownFieldsIn(value), ...changes };
  return finishCopy(value, factoryOf(target)({ ...fields }), fields, holdsSame) as Data;
}
