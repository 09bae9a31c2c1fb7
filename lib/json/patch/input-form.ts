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
import { encodeAny } from '../encode/encode.js';
import { inLayout } from '../encode/layouts.js';
import { styleOf } from '../encode/writing.js';
import type { DecodeConfig } from '../decode/config.js';
import { isOpen } from './inherited.js';
import { planOf } from './keep-closed.js';
import { listOf, membersOf, shapeOfPart } from './parts.js';
import type { Place } from './place.js';

/** A value as input would give it. Unlike `encode`, this runs no transform, and has the hidden fields and the secrets. */
export function inputFormOf(value: unknown, place: Place, shape: Shape = ANY): unknown {
  const found = classify(value);
  if (value instanceof Secret) return value.reveal();
  if (found.is === 'function or symbol') return undefined;
  if ((shape.is === 'scalar' && shape.scalar.is(value)) || (found.is !== 'instance' && found.is !== 'collection'))
    return encodeAny(value, shape.is === 'scalar' ? shape : ANY);
  place.run.enter(place.depth);
  const object = value as Data;
  const formOf = (member: unknown, key: string, config = place.config): unknown =>
    inputFormOf(member, { ...place, config, depth: place.depth + 1 }, shapeOfPart(object, shape, key));
  const list = listOf(value);
  if (list) return list.map((member) => formOf(member, ''));
  if (found.is === 'collection')
    return Object.fromEntries([...membersOf(value)].map(([key, member]) => [key, formOf(member, key)]));

  const target = classOf(object);
  const { fields } = modelOf(target);
  const own = shape.is === 'kind' ? shape : shapeOfEmitted(target);
  const entry = own.is === 'kind' ? findEntry(own.table, value) : undefined;
  if (!entry && fields.size === 0 && hasToJson(object)) {
    const json = encodeAny(value);
    // An object from `toJSON` may be a mask, so the fields stand for it where they can be seen.
    if (!isPlainObject(json) || usesPrivateFields(object) || membersOf(value).size === 0) return json;
  }
  const plan = planOf(object, shape, place.config);
  const config = (plan?.settings ?? place.config) as DecodeConfig;
  const form: Data = Object.fromEntries([...(plan?.tagging?.writes ?? [])].filter(([, tag]) => tag !== undefined));
  for (const [key, member] of membersOf(value)) {
    if ((plan && !isOpen(plan, key)) || strayKeysOf(object)?.has(key)) continue;
    const name =
      fields.get(key)?.exposure(TransformationType.PLAIN_TO_CLASS).expose?.name ?? wireName(key, config.naming);
    const held = formOf(member, key, config);
    if (held !== undefined) writeOwnKey(form, name, held);
  }
  return entry ? inLayout(entry, () => form, styleOf(undefined, config.naming))(object, [], 0) : form;
}

/** Puts the input form in the place of each instance or map in plain data that a patch goes into. */
export function openedFor(value: unknown, patch: unknown, place: Place): unknown {
  if (!isPlainObject(patch)) return value;
  if (!isPlainObject(value)) return membersOf(value).size > 0 ? openedFormOf(value as object, place) : value;
  place.run.enter(place.depth);
  const inner = { ...place, depth: place.depth + 1 };
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [
      key,
      Object.hasOwn(patch, key) ? openedFor(member, patch[key], inner) : member,
    ]),
  );
}

/** Where `toJSON` shows a field under another key, a transform may read either. */
function openedFormOf(value: object, place: Place): unknown {
  const form = inputFormOf(value, place);
  const json = hasToJson(value) && modelOf(classOf(value)).fields.size === 0 && encodeAny(value);
  const isRenamed = isPlainObject(json) && isPlainObject(form) && Object.keys(form).some((key) => !(key in json));
  return isRenamed ? { ...json, ...form } : form;
}
