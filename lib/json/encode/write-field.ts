import { addToPath, type Ancestors, descend } from '../../codec-runtime/index.js';
import {
  ANY,
  castOf,
  declaredKeysOf,
  holdsForeignCause,
  holdsSecrets,
  isErrorClass,
  leafOf,
  type OutputField,
  type OutputPlan,
  type Shape,
  shapeOfEmitted,
  strayKeysOf,
} from '../../model/index.js';
import { type Data, isPlainObject, writeOwnKey } from '../../support/index.js';
import type { EncodeConfig, Writer } from './encode-config.js';
import { withoutHidden } from './redact.js';
import { siblingShapesOf } from './sibling-shapes.js';
import { writeValue } from './write-value.js';

/** The writer of a class's fields that needs no generated code. The generated ones give what it gives. */
export function interpretPlan(plan: OutputPlan, config: EncodeConfig): Writer {
  const tags = tagsOfPlan(plan);
  return (value, ancestors, depth) => {
    descend(value, ancestors, depth);
    const written: Data = Object.fromEntries(tags);
    for (const key of keysToWrite(plan, Object.keys(value))) {
      try {
        writeKey(plan, key, value, written, config, ancestors, depth);
      } catch (error) {
        throw addToPath(key, error);
      }
    }
    return written;
  };
}

/** The keys and values of the tag, which are written before the fields. */
export function tagsOfPlan({ tagging }: OutputPlan): [string, unknown][] {
  return [...(tagging?.writes ?? [])].filter(([, tag]) => tag !== undefined);
}

/** The own keys of a value, followed by the getters and methods that `@Expose` asks for. */
export function keysToWrite(plan: OutputPlan, own: readonly string[]): string[] {
  return [...own, ...plan.exposed.map(({ key }) => key).filter((key) => !own.includes(key))];
}

/** How a key is written, if it is. One without decorators goes as it is. */
export function fieldAt(plan: OutputPlan, key: string): OutputField | undefined {
  const field = plan.fields.get(key);
  if (field || !plan.passes(key)) return field;
  const shapes = mayBeStray(plan, key) ? siblingShapesOf(plan.target, key) : [];
  if (shapes.length > 1 || plan.withholds(key)) return undefined;
  const shape = shapes[0] ?? ANY;
  const transforms: OutputField['transforms'] = isErrorClass(plan.target)
    ? [(member, error) => (holdsForeignCause(error as Data, key) ? undefined : member)]
    : [];
  return { key, name: plan.nameOf(key), shape, transforms, hidden: false, exposed: false, expose: undefined };
}

/** Whether a value may have brought this key from storage, in which case it must stay in. */
export function mayBeStray(plan: OutputPlan, key: string): boolean {
  return !declaredKeysOf(plan.target).has(key);
}

/** Whether a field's data follows from its value and its shape, with no code of the user's in between. */
export function isDirect({ transforms, shape, emitted }: OutputField): boolean {
  return transforms.length === 0 && shape.is !== 'computed' && !emitted;
}

/** Writes one own field, or one that `@Expose` asks for. */
export function writeKey(
  plan: OutputPlan,
  key: string,
  value: Data,
  into: Data,
  config: EncodeConfig,
  ancestors: Ancestors,
  depth: number,
): void {
  const field = fieldAt(plan, key);
  if (!field || (mayBeStray(plan, key) && strayKeysOf(value)?.has(key))) return;
  const written = writeField(field, value, config, ancestors, depth);
  if (written !== undefined) writeOwnKey(into, field.name, written);
}

/** The data of one field of a value. */
export function writeField(
  field: OutputField,
  value: Data,
  config: EncodeConfig,
  ancestors: Ancestors,
  depth: number,
): unknown {
  let member = value[field.key];
  if (field.exposed && typeof member === 'function') member = member.call(value);
  if (isDirect(field)) return writeValue(member, field.shape, config, ancestors, depth + 1);
  const shape = shapeIn(field, value);
  const given = field.transforms.reduce((result, transform) => transform(result, value), member);
  if (given === member && holdsSecrets(shape)) return undefined;
  if (given === member && field.emitted && isPlainObject(member)) {
    return writeValue(
      withoutHidden(member, shapeOfEmitted(field.emitted), config),
      shape,
      config,
      ancestors,
      depth + 1,
    );
  }
  // A transform may give something other than what is declared, such as an id or a spread copy.
  const isTagged = ['kind', 'subtypes'].includes(leafOf(shape).is);
  if (isTagged) return writeValue(withoutHidden(given, shape, config), ANY, config, ancestors, depth + 1);
  return writeValue(given, lenient(shape), config, ancestors, depth + 1);
}

/** The same shape, but a value that is not the declared scalar is no error. */
function lenient(shape: Shape): Shape {
  if ('element' in shape) return { ...shape, element: lenient(shape.element) };
  return shape.is === 'scalar' && shape.reading === 'exact' ? { ...shape, reading: 'raw' } : shape;
}

/** A field's shape in one object. It varies where the callback of its `@Type` reads the other fields. */
export function shapeIn({ key, shape }: Pick<OutputField, 'key' | 'shape'>, object: Data): Shape {
  if (shape.is !== 'computed') return shape;
  try {
    const chosen = shape.shapeFor({ newObject: {}, object, property: key });
    return castOf(leafOf(chosen)) ? ANY : chosen;
  } catch {
    // The callback was written for the JSON of an input, whose keys may differ from this object's.
    return ANY;
  }
}
