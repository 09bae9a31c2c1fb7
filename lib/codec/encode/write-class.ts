import { keptInputs, rawTags } from '../../registry/kept-input.js';
import { classOf } from '../../registry/objects.js';
import type { VariantEntry } from '../../registry/table.js';
import { type OutputField, type OutputPlan, planOutput } from '../plan/output-plan.js';
import { ANY } from '../plan/shape.js';
import { checkTagField, type Tagging, taggingOf } from '../plan/tagging.js';
import { under } from '../refusal.js';
import { isDecorated } from '../stored/format.js';
import { type Data, put } from '../values.js';
import { generateWriter } from './generate-writer.js';
import { writesItself, writeValue } from './write-value.js';
import { descend, type Style, type Trail, type Writer, type WriterSlot } from './writing.js';

/** The slot that writes an ordinary class. `context` is what gives it a tag, if anything does. */
export function classSlot(prototype: object, style: Style, context?: object, tagging?: Tagging): WriterSlot {
  return (
    style.slots.get(prototype)?.get(context) ??
    addSlot(prototype, style, context, (sample) => {
      if (tagging || !writesItself(prototype)) return fieldsWriter(prototype, style, tagging, sample);
      return (value, trail, depth) => {
        descend(value, trail, depth);
        return writeValue((value.toJSON as () => unknown)(), ANY, style, trail, depth + 1);
      };
    })
  );
}

/** The slot that writes a value as a variant, in its kind's layout. A subclass has its own, for its own decorators. */
export function variantSlot(value: object, entry: VariantEntry, style: Style): WriterSlot {
  const prototype: object = Object.getPrototypeOf(value);
  return (
    style.slots.get(prototype)?.get(entry) ??
    addSlot(prototype, style, entry, (sample) => {
      const tagging = taggingOf(entry);
      checkTagField(sample, tagging);
      return inLayout(entry, fieldsWriter(prototype, style, tagging, sample), style);
    })
  );
}

/** Like {@link variantSlot} for the values of one kind, but without a hash lookup for any but a subclass's. */
export function kindSlots(style: Style): (value: object, entry: VariantEntry) => WriterSlot {
  const slots: (WriterSlot | undefined)[] = [];
  return (value, entry) =>
    value.constructor === entry.variant
      ? (slots[entry.index] ??= variantSlot(value, entry, style))
      : variantSlot(value, entry, style);
}

/** Writes one own field, or one that `@Expose` asks for. */
export function writeKey(
  plan: OutputPlan,
  key: string,
  value: Data,
  into: Data,
  style: Style,
  trail: Trail,
  depth: number,
): void {
  const field = plan.fields.get(key);
  if (!field && !plan.passes(key)) return;
  const held = field ? readField(field, value) : value[key];
  const shape = field?.shape ?? ANY;
  const written = writeValue(held, shape, style, trail, depth + 1);
  if (written !== undefined) put(into, field?.name ?? key, written);
}

function readField({ key, exposed, transforms }: OutputField, value: Data): unknown {
  let held = value[key];
  if (exposed && typeof held === 'function') held = held.call(value);
  for (const transform of transforms) held = transform(held, value);
  return held;
}

function addSlot(
  prototype: object,
  style: Style,
  context: object | undefined,
  make: (sample: Data) => Writer,
): WriterSlot {
  const slot: WriterSlot = { write: (value, trail, depth) => (slot.write = make(value))(value, trail, depth) };
  style.slots.set(
    prototype,
    (style.slots.get(prototype) ?? new Map<object | undefined, WriterSlot>()).set(context, slot),
  );
  return slot;
}

function fieldsWriter(prototype: object, style: Style, tagging: Tagging | undefined, sample: Data): Writer {
  const plan = planOutput(prototype.constructor, style.groups, tagging);
  const write: Writer = (value, trail, depth) => {
    descend(value, trail, depth);
    const written: Data = tagging?.inline ? { [tagging.key]: tagging.tag } : {};
    const keys = Object.keys(value);
    for (const { key } of plan.exposed) if (!keys.includes(key)) keys.push(key);
    for (const key of keys) {
      try {
        writeKey(plan, key, value, written, style, trail, depth);
      } catch (error) {
        throw under(key, error);
      }
    }
    return written;
  };
  return generateWriter(plan, style, sample) ?? write;
}

/** Of a row whose variant is unknown, any other field may be one that its class excludes. */
function declaredPartOf(value: Data): Data {
  const target = classOf(value);
  const declared = Object.entries(value).filter(([key]) => isDecorated(target, key));
  return Object.setPrototypeOf(Object.fromEntries(declared), target.prototype) as Data;
}

function inLayout(entry: VariantEntry, writeFields: Writer, style: Style): Writer {
  const { layout, discriminator, fallback } = entry.table;
  const isFallback = entry === fallback;
  if (!isFallback && layout === 'internal') return writeFields;
  return (value, trail, depth) => {
    const tag = (isFallback ? rawTags.get(value) : undefined) ?? entry.tag;
    const copy = (data: unknown): Data => writeValue(data, ANY, style, trail, depth + 1) as Data;
    const { shadowed, beside, whole, storedTag } = keptInputs.get(value) ?? {};
    if (whole !== undefined && isFallback) return copy(whole);
    const fields = writeFields(storedTag === undefined ? value : declaredPartOf(value), trail, depth) as Data;
    const content = shadowed ? { ...copy(shadowed), ...fields } : fields;
    if (layout === 'internal') return Object.assign(content, { [discriminator]: tag });
    if (layout === 'untagged') return content;
    if (layout === 'external') return { [tag]: content };
    return { [discriminator]: tag, [layout.content]: content, ...(beside && copy(beside)) };
  };
}
