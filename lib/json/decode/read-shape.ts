import { underGroups } from '../../codec-runtime/index.js';
import { inlineTagging, type Shape, type SubtypesShape } from '../../model/index.js';
import type { VariantEntry } from '../../registry/index.js';
import { isData, perObject, quoteAll, readKey } from '../../support/index.js';
import { cachedSlot, type DecodeConfig, plannedSlot, type Reader, type Slot } from './config.js';
import { kindReader } from './kinds/read-kind.js';
import { classReader, refuseNonObject } from './read-class.js';
import { collectionReader } from './read-collection.js';
import { filteringReader, readPlain } from './read-plain.js';
import { scalarReader } from './read-scalar.js';
import { standardReader } from './read-standard.js';

const PLAIN: Slot = { read: readPlain };

/** Stands for a kind that takes one variant only. Its shape cannot: a computed `@Type` gives a new one for each value. */
const aloneKeyOf = perObject((_: VariantEntry) => ({}));

/** The slot that reads a shape in a config. */
export function slotOf(shape: Shape, config: DecodeConfig): Slot {
  if (config.shared) {
    const slot = slotOf(shape, config.shared);
    return { read: (input, run, depth) => underGroups(config.ownGroups, () => slot.read(input, run, depth)) };
  }
  switch (shape.is) {
    case 'any':
    case 'computed': {
      const takesKey = config.policy.untypedKeyFilter(config);
      return takesKey ? { read: filteringReader(takesKey) } : PLAIN;
    }
    case 'standard':
      return { read: standardReader(shape) };
    case 'scalar':
      return { read: scalarReader(shape) };
    case 'class':
      return cachedSlot(config, shape.target, () => classReader(shape.target, config));
    case 'kind':
      return cachedSlot(config, shape.only ? aloneKeyOf(shape.only) : shape.table, () => kindReader(shape, config));
    case 'subtypes':
      return cachedSlot(config, shape, () => subtypesReader(shape, config));
    default:
      return { read: collectionReader(shape, config) };
  }
}

function subtypesReader({ property: key, keepsProperty, classes }: SubtypesShape, config: DecodeConfig): Reader {
  const slots = new Map(
    [...classes].map(([tag, target]) => [
      tag,
      plannedSlot(config, () => classReader(target, config, inlineTagging(key, tag))),
    ]),
  );
  const expected = `must be one of ${quoteAll([...classes.keys()].map(String))}`;
  return (input, run, depth) => {
    if (!isData(input) && config.policy.acceptsArrayOrObject) return refuseNonObject(input, run, depth, config);
    if (!isData(input)) return run.mismatch(input, 'isObject', 'must be an object');
    const tag = readKey(input, key);
    const slot = slots.get(tag);
    if (!slot) run.refuse(tag === undefined ? 'missingTag' : 'unknownTag', expected, key);
    const value = slot?.read(input, run, depth) ?? input;
    if (slot && keepsProperty) Reflect.set(value, key, tag);
    return value;
  };
}
