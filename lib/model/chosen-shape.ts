import { TransformationType } from 'class-transformer';
import { type AnyClass, type Data, writeOwnKey } from '../support/index.js';
import { modelOf } from './class-model.js';
import { ANY, type Shape } from './shape.js';

/** What a field holds in an object that is already built, where its `@Type` chooses by the other fields. */
export function shapeChosenBy(fields: Data, target: AnyClass, key: string): Shape {
  const model = modelOf(target);
  const shape = model.shapeOf(key);
  if (shape.is !== 'computed') return shape;
  // The callback was written for input, and so reads each field under its key in JSON.
  const object = { ...fields };
  for (const field of model.fields.values()) {
    const { name } = field.exposure(TransformationType.PLAIN_TO_CLASS);
    if (Object.hasOwn(fields, field.key)) writeOwnKey(object, name, fields[field.key]);
  }
  try {
    return shape.shapeFor({ object, newObject: object, property: key });
  } catch {
    // It may read a key of the input that no field keeps.
    return ANY;
  }
}
