import { inlineTagging, type Shape, type SubtypesShape } from '../../model/index.js';
import { isData, quoteAll, readKey } from '../../support/index.js';
import { kindReader } from './kinds/read-kind.js';
import { classReader, refuseNonObject } from './read-class.js';
import { collectionReader } from './read-collection.js';
import { dtoPlainReader, readPlain } from './read-plain.js';
import { scalarReader } from './read-scalar.js';
import { standardReader } from './read-standard.js';
import { lazySlot, type Reader, type Scope, type Slot, slotFor } from './scope.js';

const PLAIN: Slot = { read: readPlain };

/** The slot that reads a shape in a scope. */
export function slotOf(shape: Shape, scope: Scope): Slot {
  switch (shape.is) {
    case 'any':
    case 'computed':
      return scope.isDto ? { read: dtoPlainReader(scope) } : PLAIN;
    case 'standard':
      return { read: standardReader(shape) };
    case 'scalar':
      return { read: scalarReader(shape) };
    case 'class':
      return slotFor(scope, shape.target, () => classReader(shape.target, scope));
    case 'kind':
      return slotFor(scope, shape.only ? shape : shape.table, () => kindReader(shape, scope));
    case 'subtypes':
      return slotFor(scope, shape, () => subtypesReader(shape, scope));
    default:
      return { read: collectionReader(shape, scope) };
  }
}

function subtypesReader({ property: key, keepsProperty, classes }: SubtypesShape, scope: Scope): Reader {
  const slots = new Map(
    [...classes].map(([tag, target]) => [tag, lazySlot(() => classReader(target, scope, inlineTagging(key, tag)))]),
  );
  const expected = `must be one of ${quoteAll([...classes.keys()].map(String))}`;
  return (input, run, depth) => {
    if (!isData(input) && scope.isDto) return refuseNonObject(input, run, depth, scope);
    if (!isData(input)) return run.mismatch(input, 'isObject', 'must be an object');
    const tag = readKey(input, key);
    const slot = slots.get(tag);
    if (!slot) run.refuse(tag === undefined ? 'missingTag' : 'unknownTag', expected, key);
    const value = slot?.read(input, run, depth) ?? input;
    if (slot && keepsProperty) Reflect.set(value, key, tag);
    return value;
  };
}
