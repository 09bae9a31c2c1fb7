import {
  collections,
  fieldValueOf,
  holdsObjects,
  type InputField,
  noteOrigin,
  originOf,
  type Shape,
} from '../../../model/index.js';
import { type Data, isObject, isPlainObject, readKey } from '../../../support/index.js';
import { type DecodeConfig, decodeConfigOf } from '../config.js';
import { contentConfig, fieldReader, type FieldReader } from '../read-field.js';
import { buildRest, collectionHolding } from '../transform-result.js';
import { contentKey, valuesIn } from './content.js';
import { transformStateOf } from './transform-state.js';

// A transform may give plain copies of the objects that were built for it, as a spread does. To read those as input
// would convert all that is in them once more, and on a recursive field that doubles the work with each level.

/** What stands at the leaves of a value's collections. */
export function leafValuesOf(value: unknown, shape: Shape, leaves: unknown[] = []): unknown[] {
  if (!collectionHolding(value, 'element' in shape && collections[shape.is].isKeyed)) leaves.push(value);
  else
    for (const member of valuesIn(value as object))
      leafValuesOf(member, 'element' in shape ? shape.element : shape, leaves);
  return leaves;
}

/** Whether a value is an object that has been built. */
export function isBuilt(value: unknown): value is Data {
  return isObject(value) && !isPlainObject(value) && !collectionHolding(value, false);
}

/** The built objects that a transform was given, and replaced with others. */
export class Originals {
  private readonly byValue = new Map<string, Map<unknown, Data>>();
  private readonly byContent = new Map<string, Map<unknown, Data>>();
  private readonly inner = new Map<string, Originals>();

  constructor(
    private readonly objects: readonly Data[],
    /** Whether the transform looked at raw input too, and so may have given that. */
    private readonly sawInput: boolean,
  ) {}

  /** The original from which the value of a field was taken. */
  originalOf({ key, shape }: InputField, value: unknown): Data | undefined {
    const holders = this.indexOf(this.byValue, key, (member) => member);
    const same = holders.get(value);
    if (same || !isObject(value)) return same;
    // Nested objects may have been filtered, or copied in turn.
    if (holdsObjects(shape) && (!this.sawInput || leafValuesOf(value, shape).some(isBuilt))) {
      for (const [member, holder] of holders) if (isObject(member)) return holder;
      return undefined;
    }
    const keyOf = (member: unknown): string => contentKey(member, holdsObjects(shape));
    return this.indexOf(this.byContent, key, keyOf).get(keyOf(value));
  }

  /** The built objects that they hold in a field. */
  inside({ key, shape }: InputField): Originals {
    let inner = this.inner.get(key);
    if (!inner) {
      const leaves = this.objects.flatMap((object) => leafValuesOf(fieldValueOf(object, key), shape));
      this.inner.set(key, (inner = new Originals(leaves.filter(isBuilt), this.sawInput)));
    }
    return inner;
  }

  private indexOf(cache: Originals['byValue'], key: string, keyOf: (member: unknown) => unknown): Map<unknown, Data> {
    let index = cache.get(key);
    if (!index)
      cache.set(key, (index = new Map(this.objects.map((object) => [keyOf(fieldValueOf(object, key)), object]))));
    return index;
  }
}

/** Makes the reader of a field in a copy. It keeps what was taken from an original, and reads all else as input. */
export function copyFieldReader(field: InputField, outer: DecodeConfig): FieldReader {
  const { key, name } = field;
  const asInput = fieldReader(field, decodeConfigOf({ ...outer, readsCopies: false, checked: false }));
  const config = contentConfig(field, outer, false);
  const write: FieldReader['write'] = (instance, copy, run, depth) => {
    const transformState = transformStateOf(run);
    const { originals } = transformState;
    const value = readKey(copy, key);
    const shape =
      field.shape.is === 'computed' && value !== undefined
        ? field.shape.shapeFor({ newObject: instance, object: copy, property: key })
        : field.shape;
    const isRespelled = name !== key && readKey(copy, name) !== undefined;
    const original = value === undefined || isRespelled ? undefined : originals?.originalOf({ ...field, shape }, value);
    if (!original || !field.writable) {
      return asInput.write(instance, name === key || isRespelled ? copy : { ...copy, [name]: value }, run, depth);
    }
    const mark = run.count;
    const isSame = Object.is(value, fieldValueOf(original, key));
    transformState.originals = isSame ? originals : originals?.inside({ ...field, shape });
    try {
      instance[key] =
        isSame || !holdsObjects(shape) ? value : buildRest(value, shape, config, run, depth + 1, field.isHeld);
    } finally {
      transformState.originals = originals;
    }
    if (field.hasSchema) noteOrigin(instance, key, fieldValueOf(instance, key), originOf(original, key) ?? 'code');
    run.nest(mark, name);
  };
  return { ...asInput, write };
}
