import { TransformationType } from 'class-transformer';
import {
  checkClassSource,
  holdsOnlyScalars,
  inlineTagging,
  isCreated,
  leafOf,
  type Shape,
  type Tagging,
  taggingOf,
  transformerDecoratorsOf,
  trialInstanceOf,
  validationsAbove,
} from '../../model/index.js';
import type { VariantEntry } from '../../registry/index.js';
import { type AnyClass, lineage, perObject } from '../../support/index.js';
import { type DecodeConfig, decodeConfigOf } from '../decode/config.js';
import { rootConfig } from '../decode/decoder.js';
import { variantConfig } from '../decode/kinds/read-variant.js';
import { type Side, subtypeIdentityOf } from './definitions.js';
import { jsonSchemaOf } from './document.js';
import { sidesOf } from './properties.js';

/** A class as some field holds it. */
interface Use {
  readonly identity: object;
  readonly target: AnyClass;
  readonly config: DecodeConfig;
  readonly tagging?: Tagging;
  readonly isBare?: boolean;
}

const DIRECTIONS = [TransformationType.PLAIN_TO_CLASS, TransformationType.CLASS_TO_PLAIN];

const visitsIn = perObject((_: DecodeConfig) => ({ taken: new WeakSet<object>(), sent: new WeakSet<object>() }));

/**
 * Throws for the mistakes that describing a shape would find in its classes. It builds no schema, and plans each class
 * once, however many shapes hold it.
 */
export function checkDefinitions(shape: Shape, side: Side): void {
  const way = side === 'output' ? 'sent' : 'taken';
  const root = rootConfig({});
  const pending = usesIn(shape, root, true);
  const visited: Use[] = [];
  try {
    // An array's iterator also visits what is added on the way.
    for (const use of pending) {
      const { identity, target, config, tagging, isBare } = use;
      if (visitsIn(config)[way].has(identity)) continue;
      visitsIn(config)[way].add(identity);
      visited.push(use);
      // Only its schema shows whether such a pattern is ever used.
      if (hasBrokenPattern(target)) jsonSchemaOf(shape, { target: 'openapi-3.0', side });
      if (isSimple(use)) {
        lineage(target).forEach((owner) => checkClassSource(owner));
        if (!isCreated(target)) trialInstanceOf(target);
        continue;
      }
      for (const { key, content } of sidesOf(target, { config }, tagging)[way])
        if (content && (!isBare || key === 'value')) pending.push(...usesIn(content.shape, config, content.checked));
    }
  } catch (error) {
    for (const { identity, config } of visited) visitsIn(config)[way].delete(identity);
    throw error;
  }

  function usesIn(held: Shape, outer: DecodeConfig, checked: boolean): Use[] {
    const leaf = leafOf(held);
    if (leaf.is === 'kind') return (leaf.only ? [leaf.only] : leaf.table.entries).map(useOfVariant);
    if (leaf.is !== 'class' && leaf.is !== 'subtypes') return [];
    const config = decodeConfigOf({ ...outer, checked });
    if (leaf.is === 'class') return [{ identity: leaf.target, target: leaf.target, config }];
    return [...leaf.classes].map(([tag, target]) => {
      const identity = subtypeIdentityOf(target, leaf.property, tag);
      return { identity, target, config, tagging: inlineTagging(leaf.property, tag) };
    });
  }

  function useOfVariant(entry: VariantEntry): Use {
    const { variant: target, options } = entry;
    const config = variantConfig(entry, root);
    return { identity: entry, target, config, tagging: taggingOf(entry), isBare: options.bare };
  }
}

/**
 * Whether each field of a class holds scalars or plain data, under its own name. Most classes are so. Their plans can
 * find no mistake, which leaves only their source and their constructor to check.
 */
function isSimple({ target, config, tagging }: Use): boolean {
  const { keys, strategy, exposureOf } = transformerDecoratorsOf(target);
  const isShownAsItIs = (key: string): boolean =>
    key !== tagging?.key &&
    DIRECTIONS.map((direction) => exposureOf(key, direction, [])).every(({ hidden, expose }) => !hidden && !expose);
  return (
    !config.naming &&
    strategy === 'none' &&
    keys.every(isShownAsItIs) &&
    (tagging?.reads ?? []).every((name) => name === tagging?.key) &&
    !validationsAbove(target).some(({ type }) => type === 'nestedValidation') &&
    holdsOnlyScalars(target)
  );
}

/** Whether a class has a `@Matches` whose pattern is text, and no regular expression. */
function hasBrokenPattern(target: AnyClass): boolean {
  try {
    for (const { name, constraints } of validationsAbove(target))
      if (name === 'matches' && typeof constraints?.[0] === 'string') new RegExp(constraints[0], constraints[1]);
    return false;
  } catch {
    return true;
  }
}
