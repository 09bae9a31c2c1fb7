import { TransformationType } from 'class-transformer';
import {
  ANY,
  classify,
  modelOf,
  Secret,
  type Shape,
  shapeOfEmitted,
  strayKeysOf,
  usesPrivateFields,
  wireName,
} from '../../model/index.js';
import { findEntry } from '../../registry/index.js';
import { classOf, type Data, hasToJson, isPlainObject, writeOwnKey } from '../../support/index.js';
import type { DecodeConfig } from '../decode/config.js';
import { encodeConfigOf } from '../encode/encode-config.js';
import { encodeAny } from '../encode/encode.js';
import { inLayout } from '../encode/layouts.js';
import type { PatchContext } from './context.js';
import { isOpenToInput } from './inherited.js';
import { inputPlanFor } from './keep-closed.js';
import { elementsOf, membersOf, shapeOfPart } from './parts.js';

/** A value as input would give it. Unlike `encode`, this runs no transform, and has the hidden fields and the secrets. */
export function inputFormOf(value: unknown, context: PatchContext, shape: Shape = ANY): unknown {
  const found = classify(value);
  if (value instanceof Secret) return value.reveal();
  if (found.is === 'function or symbol') return undefined;
  if ((shape.is === 'scalar' && shape.scalar.is(value)) || (found.is !== 'instance' && found.is !== 'collection'))
    return encodeAny(value, shape.is === 'scalar' ? shape : ANY);
  context.run.enter(context.depth);
  const object = value as Data;
  const formOf = (member: unknown, key: string, config = context.config): unknown =>
    inputFormOf(member, { ...context, config, depth: context.depth + 1 }, shapeOfPart(object, shape, key));
  const list = elementsOf(value);
  if (list) return list.map((member) => formOf(member, ''));
  if (found.is === 'collection')
    return Object.fromEntries([...membersOf(value)].map(([key, member]) => [key, formOf(member, key)]));

  const target = classOf(object);
  const { fields } = modelOf(target);
  const own = shape.is === 'kind' ? shape : shapeOfEmitted(target);
  const entry = own.is === 'kind' ? findEntry(own.table, value) : undefined;
  if (!entry && fields.size === 0 && hasToJson(object)) {
    const json = encodeAny(value);
    // `toJSON` may mask data, so the fields are used instead wherever they are readable.
    if (!isPlainObject(json) || usesPrivateFields(object) || membersOf(value).size === 0) return json;
  }
  const plan = inputPlanFor(object, shape, context.config);
  const config = (plan?.settings ?? context.config) as DecodeConfig;
  const form: Data = Object.fromEntries([...(plan?.tagging?.writes ?? [])].filter(([, tag]) => tag !== undefined));
  for (const [key, member] of membersOf(value)) {
    if ((plan && !isOpenToInput(plan, key)) || strayKeysOf(object)?.has(key)) continue;
    const name =
      fields.get(key)?.exposure(TransformationType.PLAIN_TO_CLASS).expose?.name ?? wireName(key, config.naming);
    const memberForm = formOf(member, key, config);
    if (memberForm !== undefined) writeOwnKey(form, name, memberForm);
  }
  return entry ? inLayout(entry, () => form, encodeConfigOf(undefined, config.naming))(object, [], 0) : form;
}

/** Replaces each instance or map that the patch reaches into by its input form, so that `mergePlain` can merge it. */
export function withInputForms(value: unknown, patch: unknown, context: PatchContext): unknown {
  if (!isPlainObject(patch)) return value;
  if (!isPlainObject(value)) return membersOf(value).size > 0 ? mergeableFormOf(value as object, context) : value;
  context.run.enter(context.depth);
  const inner = { ...context, depth: context.depth + 1 };
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [
      key,
      Object.hasOwn(patch, key) ? withInputForms(member, patch[key], inner) : member,
    ]),
  );
}

/** Where `toJSON` shows a field under another key, a transform may read either. */
function mergeableFormOf(value: object, context: PatchContext): unknown {
  const form = inputFormOf(value, context);
  const json = hasToJson(value) && modelOf(classOf(value)).fields.size === 0 && encodeAny(value);
  const isRenamed = isPlainObject(json) && isPlainObject(form) && Object.keys(form).some((key) => !(key in json));
  return isRenamed ? { ...json, ...form } : form;
}
