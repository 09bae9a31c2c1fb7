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
import { addToPath, type Ancestors, descend } from '../../codec-runtime/index.js';
import { type Data, isPlainObject, writeOwnKey } from '../../support/index.js';
import { carriedViewsOf } from './carried-views.js';
import { withoutHidden } from './redact.js';
import { writeValue } from './write-value.js';
import type { Style, Writer } from './writing.js';

/** The writer of a class's fields that needs no generated code. The generated ones give what it gives. */
export function interpretPlan(plan: OutputPlan, style: Style): Writer {
  const tags = tagsOfPlan(plan);
  return (value, ancestors, depth) => {
    descend(value, ancestors, depth);
    const written: Data = Object.fromEntries(tags);
    for (const key of keysToWrite(plan, Object.keys(value))) {
      try {
        writeKey(plan, key, value, written, style, ancestors, depth);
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
  const views = mayBeStray(plan, key) ? carriedViewsOf(plan.target, key) : [];
  if (views.length > 1 || plan.withholds(key)) return undefined;
  const shape = views[0] ?? ANY;
  const transforms: OutputField['transforms'] = isErrorClass(plan.target)
    ? [(held, error) => (holdsForeignCause(error as Data, key) ? undefined : held)]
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
  style: Style,
  ancestors: Ancestors,
  depth: number,
): void {
  const field = fieldAt(plan, key);
  if (!field || (mayBeStray(plan, key) && strayKeysOf(value)?.has(key))) return;
  const written = writeField(field, value, style, ancestors, depth);
  if (written !== undefined) writeOwnKey(into, field.name, written);
}

/** The data of one field of a value. */
export function writeField(
  field: OutputField,
  value: Data,
  style: Style,
  ancestors: Ancestors,
  depth: number,
): unknown {
  let held = value[field.key];
  if (field.exposed && typeof held === 'function') held = held.call(value);
  if (isDirect(field)) return writeValue(held, field.shape, style, ancestors, depth + 1);
  const shape = shapeIn(field, value);
  const given = field.transforms.reduce((member, transform) => transform(member, value), held);
  if (given === held && holdsSecrets(shape)) return undefined;
  if (given === held && field.emitted && isPlainObject(held)) {
    return writeValue(withoutHidden(held, shapeOfEmitted(field.emitted), style), shape, style, ancestors, depth + 1);
  }
  // A transform may give something other than what is declared, such as an id or a spread copy.
  const isTagged = ['kind', 'subtypes'].includes(leafOf(shape).is);
  if (isTagged) return writeValue(withoutHidden(given, shape, style), ANY, style, ancestors, depth + 1);
  return writeValue(given, lenient(shape), style, ancestors, depth + 1);
}

/** The same shape, but it lets through what is not the declared scalar. */
function lenient(shape: Shape): Shape {
  if ('element' in shape) return { ...shape, element: lenient(shape.element) };
  return shape.is === 'scalar' && shape.reading === 'exact' ? { ...shape, reading: 'raw' } : shape;
}

/** What a field declares for one object, which its `@Type` may look at. */
export function shapeIn({ key, shape }: Pick<OutputField, 'key' | 'shape'>, object: Data): Shape {
  if (shape.is !== 'computed') return shape;
  try {
    const chosen = shape.shapeFor({ newObject: {}, object, property: key });
    return castOf(leafOf(chosen)) ? ANY : chosen;
  } catch {
    // It was written for input, whose keys may differ from the instance's.
    return ANY;
  }
}
