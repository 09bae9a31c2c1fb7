import { hasTagAmongFields, keptInputs, type OutputPlan } from '../../model/index.js';
import type { VariantEntry } from '../../registry/index.js';
import type { Data } from '../../support/index.js';
import { generatePrinter } from './generate-printer.js';
import { inLayout } from './layouts.js';
import { interpretPlan } from './write-field.js';
import type { Printer, Style } from './writing.js';

const CONTENT = { 'the content': [] };

/** The printer of a variant whose JSON is more than its tag and its fields side by side. */
export function printInLayout(
  entry: VariantEntry,
  plan: OutputPlan,
  style: Style,
  sample: Data,
  viaData: Printer,
): Printer {
  if (entry === entry.table.fallback || entry.options.bare || hasTagAmongFields(entry)) return viaData;
  // The layout puts the same text around any content, so one trial shows that text.
  const frame = inLayout(entry, () => CONTENT, style)(Object.create(entry.variant.prototype) as Data, [], 0);
  const [before, after] = JSON.stringify(frame).split(JSON.stringify(CONTENT));
  const writeFields = interpretPlan(plan, style);
  const printFields = generatePrinter(plan, style, sample, (...call) => JSON.stringify(writeFields(...call)));
  return (value, ancestors, depth) =>
    keptInputs.has(value)
      ? viaData(value, ancestors, depth)
      : `${before}${printFields(value, ancestors, depth)}${after}`;
}
