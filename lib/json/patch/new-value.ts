import { DecodeRun, trialRun } from '../../codec-runtime/index.js';
import {
  ANY,
  collections,
  hasTagAmongFields,
  heldFieldOf,
  type InputField,
  type InputPlan,
  type KindShape,
  modelOf,
  type Shape,
  wireTagOf,
  withTag,
} from '../../model/index.js';
import type { KindTable, VariantEntry } from '../../registry/index.js';
import { type Data, defineField, isPlainObject, readKey, writeOwnKey } from '../../support/index.js';
import { applyRule, asksForValidation } from '../decode/apply-rule.js';
import type { DecodeConfig } from '../decode/config.js';
import { chooseByTag, chooserOf } from '../decode/kinds/choose-variant.js';
import { bareKeyOf, variantConfig, variantPlan } from '../decode/kinds/read-variant.js';
import { inputPlanOf } from '../decode/read-class.js';
import { slotOf } from '../decode/read-shape.js';
import type { PatchContext } from './context.js';
import { mergePlain } from './merge-plain.js';

/** A class that may decode an object, and the config for its fields. */
type PlanWithConfig = readonly [InputPlan, DecodeConfig];

/** Decodes a patch that has nothing to be merged into. */
export function readAsNew(patch: unknown, shape: Shape, context: PatchContext): unknown {
  return slotOf(shape, context.config).read(withoutRemovals(patch, shape, context), context.run, context.depth);
}

/** In a new value there is nothing for `null` to remove. It stays only where it is a nullable field's value. */
export function withoutRemovals(patch: unknown, shape: Shape, context: PatchContext): unknown {
  if (!isPlainObject(patch)) return patch;
  const { config } = context;
  context.run.enter(context.depth);
  if (shape.is === 'kind') {
    const known = context.trials?.inputs.get(patch) ?? new Map<KindTable, unknown>();
    context.trials?.inputs.set(patch, known);
    if (!known.has(shape.table)) known.set(shape.table, variantWithoutRemovals(patch, shape, context));
    return known.get(shape.table);
  }
  if (shape.is === 'class') return fieldsWithoutRemovals(patch, [[inputPlanOf(shape.target, config), config]], context);
  const subtype = shape.is === 'subtypes' ? shape.classes.get(readKey(patch, shape.property)) : undefined;
  if (subtype) return withoutRemovals(patch, { is: 'class', target: subtype }, context);
  if (!('element' in shape) || !collections[shape.is].isKeyed) return mergePlain(undefined, patch, context);
  const members = Object.entries(patch).filter(([, member]) => member !== null);
  const inner = { ...context, depth: context.depth + 1 };
  return Object.fromEntries(members.map(([key, member]) => [key, withoutRemovals(member, shape.element, inner)]));
}

function fieldsWithoutRemovals(patch: Data, candidates: readonly PlanWithConfig[], context: PatchContext): Data {
  const input: Data = {};
  for (const [key, given] of Object.entries(patch)) {
    const fields = candidates.flatMap(([plan, config]) =>
      plan.fields
        .filter(({ name, otherName }) => key === name || key === otherName)
        .map((field) => ({ field, plan, config })),
    );
    if (given === null && !fields.some(({ field, plan }) => takesNullAsValue(field, plan, patch, context))) continue;
    const inner = { ...context, config: fields[0]?.config ?? context.config, depth: context.depth + 1 };
    writeOwnKey(input, key, withoutRemovals(given, fields[0]?.field.shape ?? ANY, inner));
  }
  return input;
}

function variantWithoutRemovals(patch: Data, shape: KindShape, context: PatchContext): unknown {
  const { layout, entries, fallback } = shape.table;
  const { config } = context;
  const inner = { ...context, depth: context.depth + 1 };
  const present = Object.fromEntries(Object.entries(patch).filter(([, given]) => given !== null));
  if (layout === 'external') {
    // A lone `null` may be a bare variant's content.
    const tagged = Object.entries(Object.keys(present).length > 0 ? present : patch);
    const [tag, content] = tagged[0] ?? [];
    const entry = tagged.length === 1 ? chooseByTag(shape, tag)?.entry : undefined;
    return entry ? { [tag as string]: contentWithoutRemovals(content, entry, inner) } : present;
  }
  const choose = chooserOf(shape, config.coerce);
  const first = choose(patch)?.entry;
  const entry = first && first !== fallback ? first : choose(present)?.entry;
  if (!entry) {
    const tried = layout === 'untagged' ? entries.filter(({ options }) => !options.bare) : [];
    return fieldsWithoutRemovals(
      patch,
      tried.map((it) => planWithConfigOf(it, config)),
      context,
    );
  }
  let input: Data;
  if (hasTagAmongFields(entry)) {
    input = contentWithoutRemovals(patch, entry, context) as Data;
  } else {
    const { content: key } = layout as { content: string };
    const content = readKey(entry.options.bare ? patch : present, key);
    input = mergePlain(undefined, { ...patch, [key]: null }, context) as Data;
    if (content !== undefined) writeOwnKey(input, key, contentWithoutRemovals(content, entry, inner));
  }
  // A tag may be `null` too.
  return entry.options.taggedBy && entry !== fallback ? withTag(input, wireTagOf(entry)) : input;
}

function contentWithoutRemovals(content: unknown, entry: VariantEntry, context: PatchContext): unknown {
  if (!isPlainObject(content)) return content;
  const taker = planWithConfigOf(entry, context.config);
  const key = entry.options.bare ? bareKeyOf(entry, context.config) : undefined;
  if (key === undefined) return fieldsWithoutRemovals(content, [taker], context);
  return fieldsWithoutRemovals({ [key]: content }, [taker], { ...context, depth: context.depth - 1 })[key];
}

function planWithConfigOf(entry: VariantEntry, config: DecodeConfig): PlanWithConfig {
  return [variantPlan(entry, config), variantConfig(entry, config)];
}

/**
 * Whether `null` in a patch is a field's new value. It is where the field is declared `nullable` or its schema keeps
 * `null`, and where its validators take `null` but no absent key. Everywhere else it removes the field.
 *
 * @param holder - The object with the field's siblings, for validators that look at them.
 */
export function takesNullAsValue(
  field: InputField,
  { target }: InputPlan,
  holder: object,
  context: PatchContext,
): boolean {
  const { held, validations = [] } = modelOf(target).fields.get(field.key) ?? {};
  // The model counts `@IsOptional()` as `nullable` too, so this asks the decorator itself.
  if (held && (field.optional ? validations.some((it) => heldFieldOf(it)?.nullable) : held.nullable)) return true;
  if (field.shape.is === 'standard') {
    const trial = trialRun(context.run);
    return slotOf(field.shape, context.config).read(null, trial, context.depth) === null && trial.count === 0;
  }
  return !field.optional && passes(field, holder, null) && !passes(field, holder, undefined);
}

function passes(field: InputField, holder: object, value: null | undefined): boolean {
  const trial = Object.create(holder) as object;
  defineField(trial, field.key, value);
  if (!field.conditions.every((condition) => asksForValidation(condition, trial, value))) return true;
  const run = new DecodeRun(1, 1, true);
  for (const rule of field.rules) if (!rule.async) applyRule(rule, field, trial, value, run);
  return run.failures === 0 && !(value === null && field.nesting);
}
