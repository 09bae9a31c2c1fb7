import { hasTagAmongFields, keepInput, type KindShape } from '../../model/index.js';
import type { VariantEntry } from '../../registry/index.js';
import { type Data, isPlainObject, readKey } from '../../support/index.js';
import { checkedConfig } from '../decode/config.js';
import { type Choice, chooseByTag, chooserOf, noteTag } from '../decode/kinds/choose-variant.js';
import { besideReader } from '../decode/kinds/read-kind.js';
import { tagFilterOf, variantConfig, variantPlan } from '../decode/kinds/read-variant.js';
import { changeClass } from './change-class.js';
import { type PatchContext, withinKey } from './context.js';
import { withoutRemovals } from './new-value.js';
import { replaceValue } from './replace.js';
import { isMachine } from './states.js';

/**
 * Decodes a patch with another tag in the place of a variant.
 *
 * @param untagged - The new variant, where no tag names it.
 */
export function changeVariant(
  current: Data,
  from: VariantEntry,
  patch: unknown,
  shape: KindShape,
  context: PatchContext,
  untagged?: VariantEntry,
): unknown {
  const { layout, fallback } = shape.table;
  const { run, depth } = context;
  // Only its validators tell one untagged variant from another.
  const config = layout === 'untagged' ? checkedConfig(context.config) : context.config;
  const read = withoutRemovals(patch, shape, context);
  const input = typeof read === 'string' && layout === 'external' ? { [read]: undefined } : read;
  const choice = isPlainObject(input) && (untagged ? { entry: untagged } : choiceIn(input, shape, config.coerce));
  if (!choice || choice.entry.options.bare || isMachine(shape.table))
    return replaceValue(current, patch, shape, context);
  const { entry } = choice;
  const key = hasTagAmongFields(entry)
    ? undefined
    : typeof layout === 'object'
      ? layout.content
      : Object.keys(input)[0];
  const content = key === undefined ? input : readKey(input, key);
  // Content that is not an object is either invalid or that of an unknown variant. `decode` handles both.
  if (!isPlainObject(content) && (content !== undefined || entry === fallback))
    return replaceValue(current, patch, shape, context);

  const change = (inner: PatchContext): Data => {
    const fields = tagFilterOf(entry, variantConfig(entry, config))?.(content ?? {}, run) ?? content ?? {};
    return changeClass(
      fields,
      { old: current, from: variantPlan(from, config), to: variantPlan(entry, config) },
      inner,
    );
  };
  const next = key === undefined ? change(context) : withinKey(key, context, change);
  const beside = typeof layout === 'object' && besideReader(entry, layout.content, config)?.(input, run, depth);
  if (beside && run.failures === 0) keepInput(next, { beside });
  return noteTag(choice, next);
}

function choiceIn(input: Data, shape: KindShape, coerce: boolean): Choice | undefined {
  if (shape.table.layout !== 'external') return chooserOf(shape, coerce)(input);
  const [tag, ...others] = Object.keys(input);
  return others.length === 0 ? chooseByTag(shape, tag) : undefined;
}
