import { descend } from '../../codec-runtime/index.js';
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
import {
  type AnyClass,
  classOf,
  type Data,
  hasToJson,
  isInstance,
  isPlainObject,
  lineage,
} from '../../support/index.js';
import {
  configForVariant,
  type EncodeConfig,
  lazyWriter,
  mayGenerate,
  type Printer,
  type Writer,
  type WriterSlot,
} from './encode-config.js';
import { generatePrinter } from './generate-printer.js';
import { generateWriter } from './generate-writer.js';
import { fallbackWriter, inLayout, printInLayout } from './layouts.js';
import { interpretPlan } from './write-field.js';
import { writeValue } from './write-value.js';

/** Makes the two members of a slot. `viaData` is the printer that goes through the slot's writer. */
interface SlotFactory {
  writer(sample: Data): Writer;
  printer(sample: Data, viaData: Printer): Printer;
}

/**
 * The slot that writes an ordinary class.
 *
 * @param declared - The class that the field names, whose decorators apply too.
 * @param tagSource - The `@Type` discriminator that gives the class its tag, if one does.
 */
export function classSlot(
  prototype: object,
  config: EncodeConfig,
  declared?: AnyClass,
  tagSource?: object,
  tagging?: Tagging,
): WriterSlot {
  const view = declared?.prototype === prototype ? undefined : declared;
  const known = config.slots.get(prototype)?.get(tagSource)?.get(view);
  if (known) return known;
  const writesItself = (): boolean => !tagging && usesOwnToJson(prototype, view);
  const plan = (): OutputPlan => narrowedPlan(prototype.constructor, config, tagging, [view]);
  return addSlot(prototype, config, tagSource, view, {
    writer: (sample) => (writesItself() ? writeByToJson(view, config) : fieldsWriter(plan(), config, sample)),
    printer: (sample, viaData) => (writesItself() ? viaData : generatePrinter(plan(), config, sample, viaData)),
  });
}

/** The slot that writes a value as a variant, in its kind's layout. A subclass has its own, for its own decorators. */
export function variantWriterSlot(
  value: object,
  entry: VariantEntry,
  outer: EncodeConfig,
  declared?: AnyClass,
): WriterSlot {
  const prototype: object = Object.getPrototypeOf(value);
  const known = outer.slots.get(prototype)?.get(entry)?.get(declared);
  if (known) return known;
  const config = configForVariant(entry, outer);
  function planFor(sample: Data): OutputPlan {
    checkTagField(sample, taggingOf(entry));
    return narrowedPlan(prototype.constructor, config, taggingOf(entry), [entry.variant, declared]);
  }
  return addSlot(prototype, outer, entry, declared, {
    writer(sample) {
      const plan = planFor(sample);
      const writerOf = (chosen: OutputPlan): Writer => fieldsWriter(chosen, config, sample);
      return inLayout(entry, entry === entry.table.fallback ? fallbackWriter(plan, writerOf) : writerOf(plan), config);
    },
    printer(sample, viaData) {
      const plan = planFor(sample);
      return standsAsFields(entry)
        ? generatePrinter(plan, config, sample, viaData)
        : printInLayout(entry, plan, config, sample, viaData);
    },
  });
}

/** Like {@link variantWriterSlot} for the values of one kind, but without a hash lookup for any but a subclass's. */
export function kindSlots(config: EncodeConfig): (value: object, entry: VariantEntry) => WriterSlot {
  const slots: (WriterSlot | undefined)[] = [];
  return (value, entry) =>
    value.constructor === entry.variant
      ? (slots[entry.index] ??= variantWriterSlot(value, entry, config))
      : variantWriterSlot(value, entry, config);
}

function addSlot(
  prototype: object,
  config: EncodeConfig,
  tagSource: object | undefined,
  declared: AnyClass | undefined,
  make: SlotFactory,
): WriterSlot {
  const viaData: Printer = (value, ancestors, depth) => JSON.stringify(slot.write(value, ancestors, depth));
  const slot: WriterSlot = {
    write: lazyWriter(config, make.writer, (write) => (slot.write = write)),
    print: lazyWriter(
      config,
      (sample) => make.printer(sample, viaData),
      (print) => (slot.print = print),
    ),
  };
  const { slots } = config;
  const byTagSource = slots.get(prototype) ?? new Map<object | undefined, Map<AnyClass | undefined, WriterSlot>>();
  slots.set(prototype, byTagSource.set(tagSource, (byTagSource.get(tagSource) ?? new Map()).set(declared, slot)));
  return slot;
}

/** The plan of a value's own class, without what any of the declared classes hides. */
function narrowedPlan(
  own: AnyClass,
  config: EncodeConfig,
  tagging: Tagging | undefined,
  declared: (AnyClass | undefined)[],
): OutputPlan {
  const plan = (target: AnyClass): OutputPlan => planOutput(target, config.groups, tagging, config.settings);
  return declared.reduce((all, view) => (view && view !== own ? narrowOutput(all, plan(view)) : all), plan(own));
}

function fieldsWriter(plan: OutputPlan, config: EncodeConfig, sample: Data): Writer {
  return (mayGenerate(config) ? generateWriter(plan, config, sample) : undefined) ?? interpretPlan(plan, config);
}

/** Whether a class is written by its `toJSON`, as `URL` is. Refuses an undeclared subclass of a kind. */
function usesOwnToJson(prototype: object, declared: AnyClass | undefined): boolean {
  const kind = lineage(prototype.constructor).find((candidate) => kindRecords.has(candidate));
  if (kind) throw notAVariant(tableOf(kind, 'encode'), Object.create(prototype), 'encode');
  const inheritsRules = declared && isInstance(prototype, declared) && hasOutputRules(declared);
  return hasToJson(prototype) && !hasOutputRules(prototype.constructor) && !inheritsRules;
}

function hasOutputRules(target: AnyClass): boolean {
  const { fields, strategy } = modelOf(target);
  return strategy === 'excludeAll' || [...fields.values()].some(({ isTransformed }) => isTransformed);
}

function writeByToJson(declared: AnyClass | undefined, config: EncodeConfig): Writer {
  const shape: Shape = declared && hasOutputRules(declared) ? { is: 'class', target: declared } : ANY;
  return (value, ancestors, depth) => {
    descend(value, ancestors, depth);
    const written = writeValue((value.toJSON as () => unknown)(), shape, config, ancestors, depth + 1);
    if (!isPlainObject(written)) return written;
    for (const key of strayKeysOf(value) ?? []) delete written[key];
    for (const key of config.settings.hideUndeclaredKeys ? Object.keys(value) : [])
      if (!hasField(classOf(value), key)) delete written[key];
    return written;
  };
}
