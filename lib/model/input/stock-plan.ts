import type { ClassTransformOptions, TransformFnParams, TransformMetadata, TypeMetadata } from 'class-transformer';
// @ts-expect-error This file has no types.
import { defaultOptions } from 'class-transformer/cjs/constants/default-options.constant.js';
// @ts-expect-error This file has no types.
import { TransformOperationExecutor } from 'class-transformer/cjs/TransformOperationExecutor.js';
// @ts-expect-error This file has no types.
import { defaultMetadataStorage as storage } from 'class-transformer/cjs/storage.js';
import { type AnyClass, missingFunctions } from '../../support/index.js';
import { modelOf } from '../class-model.js';
import type { Direction } from '../decorators/transformer-metadata.js';
import { checkTransformerParts, knownStores } from '../decorators/transformer-stores.js';

// For `compile: true`, which promises exactly the stock result. Unlike `planInput`, this asks class-transformer's own
// executor about each key, and so repeats its bugs too.

const PLAIN_TO_CLASS = 0 as Direction;

/** What class-transformer does with one key of an object. */
export interface StockKey {
  readonly from: string;
  readonly to: string;
  /** The property that the decorators stand on. */
  readonly property: string;
  readonly declared: TypeMetadata | undefined;
  /** The emitted type, where implicit conversion uses it. */
  readonly implied: unknown;
  readonly transforms: readonly ((params: TransformFnParams) => unknown)[];
}

/** What class-transformer does with the objects of one class, in one direction. */
export interface StockConversion {
  /** The keys that a decorator mentions, and `undefined` for those that are left out. */
  readonly decorated: ReadonlyMap<string, StockKey | undefined>;
  /** The keys that are taken even where an object lacks them. They come after its own. */
  readonly exposed: readonly StockKey[];
  /** Whether an object's own keys are taken at all. */
  readonly takesOwnKeys: boolean;
  other(key: string): StockKey | undefined;
}

/** A call's options with class-transformer's defaults, as a `@Transform` is given them. */
export function withTransformDefaults(options: ClassTransformOptions | undefined): ClassTransformOptions {
  checkTransformerParts(defaultOptions ? [] : ['defaultOptions']);
  return { ...(defaultOptions as ClassTransformOptions), ...options };
}

/** Whether only one copy of class-transformer is loaded, so that it is sure which one a pipe would use. */
export function hasOneTransformer(target: AnyClass): boolean {
  // Reading a class is what looks for copies.
  modelOf(target);
  return knownStores.size === 1;
}

/** Plans the conversion of a class, or of plain data. */
export function planStockConversion(
  target: AnyClass | undefined,
  direction: Direction,
  options: ClassTransformOptions,
): StockConversion {
  const executor = new TransformOperationExecutor(direction, options);
  const missing = missingFunctions({
    getKeys: executor.getKeys,
    checkVersion: executor.checkVersion,
    checkGroups: executor.checkGroups,
  });
  checkTransformerParts(missing.map((key) => `TransformOperationExecutor.${key}`));
  const isInput = direction === PLAIN_TO_CLASS;
  const keysTaken = (object: object): string[] => executor.getKeys(target, object, false);
  const impliedBy = (key: string): unknown =>
    target && isInput && options.enableImplicitConversion
      ? Reflect.getMetadata('design:type', target.prototype, key)
      : undefined;
  const isSelected = ({ options: own }: TransformMetadata): boolean =>
    (options.version === undefined || executor.checkVersion(own?.since, own?.until)) &&
    (options.groups?.length ? executor.checkGroups(own?.groups) : !own?.groups?.length);

  function planKey(from: string): StockKey {
    const renames = !options.ignoreDecorators;
    const property = (renames && isInput && storage.findExposeMetadataByCustomName(target, from)?.propertyName) || from;
    const to = isInput ? property : (renames && storage.findExposeMetadata(target, from)?.options?.name) || from;
    const declared: TypeMetadata | undefined = storage.findTypeMetadata(target, property);
    const transforms = (storage.findTransformMetadatas(target, property, direction) as TransformMetadata[])
      .filter(isSelected)
      .map(({ transformFn }) => transformFn);
    return { from, to, property, declared, implied: declared ? undefined : impliedBy(property), transforms };
  }

  const properties = target ? [...modelOf(target).fields.keys()] : [];
  const names = properties.flatMap((key): string[] => storage.findExposeMetadata(target, key)?.options?.name || []);
  const isSafe = (key: string): boolean => key !== '__proto__' && key !== 'constructor';
  const mentioned = [...new Set([...properties, ...names])].filter(isSafe);
  const taken = new Set(keysTaken(Object.fromEntries(mentioned.map((key) => [key, true]))));
  return {
    decorated: new Map(mentioned.map((key) => [key, taken.has(key) ? planKey(key) : undefined])),
    exposed: keysTaken({}).filter(isSafe).map(planKey),
    takesOwnKeys: keysTaken({ '': true }).includes(''),
    other: (key) =>
      isSafe(key) && !options.excludePrefixes?.some((prefix) => key.startsWith(prefix))
        ? { from: key, to: key, property: key, declared: undefined, implied: impliedBy(key), transforms: [] }
        : undefined,
  };
}
