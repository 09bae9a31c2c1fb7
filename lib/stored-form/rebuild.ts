import {
  factoryOf,
  fillTagField,
  hasStandardFields,
  modelOf,
  noteBuilt,
  reserveErrorParts,
  type Tagging,
} from '../model/index.js';
import { type AnyClass, type Data, isBehaviour } from '../support/index.js';

/**
 * Builds an instance from stored fields. A field that was added to the class since keeps its default.
 *
 * @param adapt - Gives the value for a field without decorators, from its default and what is stored.
 */
export function rebuild(
  target: AnyClass,
  fields: Data,
  tagging: Tagging | undefined,
  adapt?: (initial: unknown, stored: unknown) => unknown,
): Data {
  const decorated = modelOf(target).fields;
  const instance = factoryOf(target)(tagging ? { ...fields, [tagging.key]: tagging.tag } : { ...fields }) as Data;
  if (tagging) fillTagField(instance, tagging, decorated.has(tagging.key));
  reserveErrorParts(instance, fields);
  for (const key of Object.keys(fields)) {
    const field = decorated.get(key);
    if (isBehaviour(instance, key) && (key === '__proto__' || !field?.member?.set)) continue;
    // `Reflect.set` leaves alone what a `create` has frozen.
    Reflect.set(instance, key, field || !adapt ? fields[key] : adapt(instance[key], fields[key]));
  }
  if (hasStandardFields(target)) noteBuilt(instance);
  return instance;
}
