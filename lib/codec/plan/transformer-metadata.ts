import {
  Exclude,
  type ExcludeMetadata,
  type ExposeMetadata,
  type TransformationType,
  type TransformMetadata,
  type TypeMetadata,
} from 'class-transformer';
// @ts-expect-error This file has no types, and the package's index does not export its storage.
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { DefinitionError } from '../../registry/errors.js';
import { lineage } from '../../registry/objects.js';
import type { AnyClass } from '../../registry/types.js';

type ByClass = ReadonlyMap<unknown, ReadonlyMap<string | undefined, unknown>>;

interface Storage {
  readonly _typeMetadatas: ByClass;
  readonly _transformMetadatas: ByClass;
  readonly _exposeMetadatas: ByClass;
  readonly _excludeMetadatas: ByClass;
  findTypeMetadata(target: AnyClass, key: string): TypeMetadata | undefined;
  findExposeMetadata(target: AnyClass, key: string): ExposeMetadata | undefined;
  findTransformMetadatas(target: AnyClass, key: string, direction: Direction): TransformMetadata[];
  getExposedProperties(target: AnyClass, direction: Direction): string[];
  getExcludedProperties(target: AnyClass, direction: Direction): ExcludeMetadata['propertyName'][];
  getStrategy(target: AnyClass): 'excludeAll' | 'exposeAll' | 'none';
}

/** Which way a value is converted. */
export type Direction = TransformationType;

/** A user's `@Transform`, given the value and the object that holds it. */
export type Transformer = (value: unknown, holder: object) => unknown;

/** What class-transformer's decorators say about one property, for one direction. */
export interface Exposure {
  /** The key in JSON. */
  readonly name: string;
  /** Whether `@Exclude`, or a group that was not asked for, keeps it out. */
  readonly hidden: boolean;
  /** Whether `@Expose` asks for it even where the source lacks it. */
  readonly exposed: boolean;
  readonly transforms: readonly Transformer[];
}

/** The transforms that `@OneOf` registers for stock class-transformer. The codec does their work itself. */
export const STOCK_ONLY = Symbol.for('sealed-kinds.stock-only');

@Exclude()
class Probe {}

function storage(): Storage {
  const found = defaultMetadataStorage as Storage;
  if (found.getStrategy(Probe) === 'excludeAll') return found;
  throw new DefinitionError(
    'TRANSFORMER_DUPLICATED',
    'class-transformer is loaded twice, so @Exclude and its other decorators cannot be read. ' +
      'Mark it as external in the bundler, or alias "class-transformer" to "class-transformer/cjs".',
  );
}

/** The properties of a class that have any of class-transformer's decorators. */
export function transformedKeysOf(target: AnyClass): string[] {
  const { _typeMetadatas, _transformMetadatas, _exposeMetadatas, _excludeMetadatas } = storage();
  return [_typeMetadatas, _transformMetadatas, _exposeMetadatas, _excludeMetadatas]
    .flatMap((byClass) => lineage(target).flatMap((owner) => [...(byClass.get(owner)?.keys() ?? [])]))
    .filter((key) => typeof key === 'string');
}

/** The `@Type` of a property. */
export function typeOf(target: AnyClass, key: string): TypeMetadata | undefined {
  return storage().findTypeMetadata(target, key);
}

/** Whether `@Exclude()` on the class hides all that is not exposed. */
export function excludesAll(target: AnyClass): boolean {
  return storage().getStrategy(target) === 'excludeAll';
}

/** Reads `@Expose`, `@Exclude` and `@Transform` by class-transformer's own rules. */
export function exposureOf(target: AnyClass, key: string, type: Direction, groups: readonly string[]): Exposure {
  const selected = (own: readonly string[] | undefined): boolean =>
    groups.length > 0 ? !own || own.some((group) => groups.includes(group)) : !own?.length;
  const expose = storage().findExposeMetadata(target, key)?.options;
  const exposed = storage().getExposedProperties(target, type).includes(key);
  const excluded = storage().getExcludedProperties(target, type).includes(key);
  const options = groups.length > 0 ? { groups: [...groups] } : {};
  return {
    name: expose?.name || key,
    exposed,
    hidden: excluded || !selected(expose?.groups) || (!exposed && excludesAll(target)),
    transforms: storage()
      .findTransformMetadatas(target, key, type)
      .filter((transform) => !(STOCK_ONLY in transform.transformFn) && selected(transform.options?.groups))
      .map((transform) => (value, obj) => transform.transformFn({ value, key, obj, type, options })),
  };
}
