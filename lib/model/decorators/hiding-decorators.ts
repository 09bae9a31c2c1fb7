import { TransformationType, type TransformOptions } from 'class-transformer';
import { type AnyClass, append, perClass } from '../../support/index.js';
import { definedKeysOf } from '../class-source.js';
import { STOCK_ONLY } from './transformer-metadata.js';
import { knownStores, transformerStoreFor } from './transformer-stores.js';

const HIDING_LISTS = ['_excludeMetadatas', '_exposeMetadatas', '_transformMetadatas'] as const;

const storeOf = perClass(transformerStoreFor);

/** The options of each of a user's `@Transform`s that a field may pass on its way out, under any groups or version. */
export function outputTransformsOf(target: AnyClass, key: string): TransformOptions[] {
  return storeOf(target)
    .findTransformMetadatas(target, key, TransformationType.CLASS_TO_PLAIN)
    .flatMap(({ transformFn, options }) => (STOCK_ONLY in transformFn ? [] : [options ?? {}]));
}

let index = { size: 0, classes: new Map<string, AnyClass[]>() };

/** For each key, the classes whose own `@Exclude`, `@Expose` or `@Transform` bears on it. */
export function decoratingClasses(): ReadonlyMap<string, AnyClass[]> {
  let size = 0;
  for (const store of knownStores)
    size += store._excludeMetadatas.size + store._exposeMetadatas.size + store._transformMetadatas.size || 0;
  if (size !== index.size) index = { size, classes: classesByKey() };
  return index.classes;
}

function classesByKey(): Map<string, AnyClass[]> {
  const classes = new Map<string, AnyClass[]>();
  const lists = [...knownStores].flatMap((store) => HIDING_LISTS.map((name) => store[name]));
  // Before 0.3 these were arrays, which the model refuses where it matters.
  for (const [owner, byKey] of lists.flatMap((list) => (Array.isArray(list) ? [] : [...list]))) {
    if (typeof owner !== 'function' || owner === Function) continue;
    const ofClass = (): string[] => [...definedKeysOf(owner as AnyClass)];
    for (const key of [...byKey.keys()].flatMap((own) => own ?? ofClass())) append(classes, key, owner as AnyClass);
  }
  return classes;
}
