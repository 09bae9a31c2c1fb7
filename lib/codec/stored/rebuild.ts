import { factoryOf } from '../../registry/construct.js';
import type { AnyClass } from '../../registry/types.js';
import { fillTagField, type Tagging } from '../plan/tagging.js';
import { type Data, isBehaviour } from '../values.js';
import { isDecorated } from './format.js';

/** Builds an instance from stored fields. A field that was added to the class since keeps its default. */
export function rebuild(target: AnyClass, fields: Data, tagging: Tagging | undefined): Data {
  const instance = factoryOf(target)(tagging ? { ...fields, [tagging.key]: tagging.tag } : { ...fields }) as Data;
  if (tagging) fillTagField(instance, tagging, isDecorated(target, tagging.key));
  // `Reflect.set` leaves alone what a `create` has frozen.
  for (const key of Object.keys(fields)) if (!isBehaviour(instance, key)) Reflect.set(instance, key, fields[key]);
  return instance;
}
