import {
  ANY,
  checkTagField,
  hasField,
  modelOf,
  narrowOutput,
  type OutputPlan,
  planOutput,
  type Shape,
  standsAsFields,
  strayKeysOf,
  type Tagging,
  taggingOf,
} from '../../model/index.js';
import { kindRecords, notAVariant, tableOf, type VariantEntry } from '../../registry/index.js';
import { descend } from '../../codec-runtime/index.js';
import {
  type AnyClass,
  classOf,
  type Data,
  hasToJson,
  isInstance,
  isPlainObject,
  lineage,
} from '../../support/index.js';
import { generatePrinter } from './generate-printer.js';
import { generateWriter } from './generate-writer.js';
import { fallbackWriter, inLayout } from './layouts.js';
import { printInLayout } from './print-layout.js';
import { interpretPlan } from './write-field.js';
import { writeValue } from './write-value.js';
import { type Printer, type Style, styleInside, type Writer, type WriterSlot } from './writing.js';

/** Makes the two members of a slot. `viaData` is the printer that goes through the slot's writer. */
interface Makers {
  writer(sample: Data): Writer;
  printer(sample: Data, viaData: Printer): Printer;
}

/**
 * The slot that writes an ordinary class.
 *
 * @param declared - The class that the field names, whose decorators hold too.
 * @param context - What gives the class a tag, if anything does.
 */
export function classSlot(
  prototype: object,
  style: Style,
  declared?: AnyClass,
  context?: object,
  tagging?: Tagging,
): WriterSlot {
  const view = declared?.prototype === prototype ? undefined : declared;
  const known = style.slots.get(prototype)?.get(context)?.get(view);
  if (known) return known;
  const writesItself = (): boolean => !tagging && isLeftToItself(prototype, view);
  const plan = (): OutputPlan => planOf(prototype.constructor, style, tagging, [view]);
  return addSlot(prototype, style, context, view, {
    writer: (sample) => (writesItself() ? writeByToJson(view, style) : fieldsWriter(plan(), style, sample)),
    printer: (sample, viaData) => (writesItself() ? viaData : generatePrinter(plan(), style, sample, viaData)),
  });
}

/** The plan of an ordinary class that is written by its fields. */
export function planOfClass(target: AnyClass, style: Style): OutputPlan | undefined {
  return isLeftToItself(target.prototype, undefined) ? undefined : planOf(target, style, undefined, []);
}

/** The slot that writes a value as a variant, in its kind's layout. A subclass has its own, for its own decorators. */
export function variantWriterSlot(value: object, entry: VariantEntry, outer: Style, declared?: AnyClass): WriterSlot {
  const prototype: object = Object.getPrototypeOf(value);
  const known = outer.slots.get(prototype)?.get(entry)?.get(declared);
  if (known) return known;
  const style = styleInside(entry, outer);
  function planFor(sample: Data): OutputPlan {
    checkTagField(sample, taggingOf(entry));
    return planOf(prototype.constructor, style, taggingOf(entry), [entry.variant, declared]);
  }
  return addSlot(prototype, outer, entry, declared, {
    writer(sample) {
      const plan = planFor(sample);
      const writerOf = (chosen: OutputPlan): Writer => fieldsWriter(chosen, style, sample);
      return inLayout(entry, entry === entry.table.fallback ? fallbackWriter(plan, writerOf) : writerOf(plan), style);
    },
    printer(sample, viaData) {
      const plan = planFor(sample);
      return standsAsFields(entry)
        ? generatePrinter(plan, style, sample, viaData)
        : printInLayout(entry, plan, style, sample, viaData);
    },
  });
}

/** Like {@link variantWriterSlot} for the values of one kind, but without a hash lookup for any but a subclass's. */
export function kindSlots(style: Style): (value: object, entry: VariantEntry) => WriterSlot {
  const slots: (WriterSlot | undefined)[] = [];
  return (value, entry) =>
    value.constructor === entry.variant
      ? (slots[entry.index] ??= variantWriterSlot(value, entry, style))
      : variantWriterSlot(value, entry, style);
}

function addSlot(
  prototype: object,
  { slots }: Style,
  context: object | undefined,
  declared: AnyClass | undefined,
  make: Makers,
): WriterSlot {
  const viaData: Printer = (value, ancestors, depth) => JSON.stringify(slot.write(value, ancestors, depth));
  const slot: WriterSlot = {
    write: (value, ancestors, depth) => (slot.write = make.writer(value))(value, ancestors, depth),
    print: (value, ancestors, depth) => (slot.print = make.printer(value, viaData))(value, ancestors, depth),
  };
  const byContext = slots.get(prototype) ?? new Map<object | undefined, Map<AnyClass | undefined, WriterSlot>>();
  slots.set(prototype, byContext.set(context, (byContext.get(context) ?? new Map()).set(declared, slot)));
  return slot;
}

function planOf(
  own: AnyClass,
  style: Style,
  tagging: Tagging | undefined,
  declared: (AnyClass | undefined)[],
): OutputPlan {
  const plan = (target: AnyClass): OutputPlan => planOutput(target, style.groups, tagging, style.settings);
  return declared.reduce((all, view) => (view && view !== own ? narrowOutput(all, plan(view)) : all), plan(own));
}

function fieldsWriter(plan: OutputPlan, style: Style, sample: Data): Writer {
  return generateWriter(plan, style, sample) ?? interpretPlan(plan, style);
}

/** Whether a class is left to write itself, as `URL` and decimal types do. Refuses an undeclared subclass of a kind. */
function isLeftToItself(prototype: object, declared: AnyClass | undefined): boolean {
  const kind = lineage(prototype.constructor).find((candidate) => kindRecords.has(candidate));
  if (kind) throw notAVariant(tableOf(kind, 'encode'), Object.create(prototype), 'encode');
  const inheritsRules = declared && isInstance(prototype, declared) && shapesItsOutput(declared);
  return hasToJson(prototype) && !shapesItsOutput(prototype.constructor) && !inheritsRules;
}

function shapesItsOutput(target: AnyClass): boolean {
  const { fields, strategy } = modelOf(target);
  return strategy === 'excludeAll' || [...fields.values()].some(({ isTransformed }) => isTransformed);
}

function writeByToJson(declared: AnyClass | undefined, style: Style): Writer {
  const shape: Shape = declared && shapesItsOutput(declared) ? { is: 'class', target: declared } : ANY;
  return (value, ancestors, depth) => {
    descend(value, ancestors, depth);
    const written = writeValue((value.toJSON as () => unknown)(), shape, style, ancestors, depth + 1);
    if (!isPlainObject(written)) return written;
    for (const key of strayKeysOf(value) ?? []) delete written[key];
    for (const key of style.settings.hideUndeclaredKeys ? Object.keys(value) : [])
      if (!hasField(classOf(value), key)) delete written[key];
    return written;
  };
}
