import type {
  ClassTransformOptions,
  ExposeOptions,
  TransformationType,
  TransformFnParams,
  TypeMetadata,
} from 'class-transformer';
import { lineage, perClass } from '../../support/index.js';
import { takesArguments } from '../class-source.js';
import { TRANSFORMER_LISTS, transformerStoreFor } from './transformer-stores.js';

/** Which way a value is converted. */
export type Direction = TransformationType;

/** A user's `@Transform`. */
export type Transformer = (
  value: unknown,
  holder: object,
  /** A pipe's whole options. */
  options?: ClassTransformOptions,
  /** The field's key, if that is respelled. */
  key?: string,
  /** Gives what the function is called with instead. */
  adapt?: (params: TransformFnParams) => TransformFnParams,
) => unknown;

/** What class-transformer's decorators say about one property, for one direction. */
export interface Exposure {
  /** The key in JSON. */
  readonly name: string;
  /** Whether `@Exclude`, or a group or version that was not asked for, keeps it out. */
  readonly hidden: boolean;
  /** Whether `@Expose` asks for it even where the source lacks it. */
  readonly exposed: boolean;
  /** The options of its `@Expose`. */
  readonly expose: ExposeOptions | undefined;
  readonly transforms: readonly Transformer[];
}

/** The transforms that `@Holds` and `@OneOf` register for stock class-transformer. The codec does their work itself. */
export const STOCK_ONLY = Symbol.for('sealed-kinds.stock-only');

/** Whether a `@Type` may choose by the input. */
export function choosesType({ typeFunction }: TypeMetadata): boolean {
  return typeof typeFunction === 'function' && takesArguments(typeFunction);
}

/** What class-transformer's decorators say about one class. */
export interface TransformerDecorators {
  /** The properties that have any of them. */
  readonly keys: readonly string[];
  /** What `@Exclude()` or `@Expose()` on the class itself says. */
  readonly strategy: 'excludeAll' | 'exposeAll' | 'none';
  /** The `@Type` of a property. */
  typeOf(key: string): TypeMetadata | undefined;
  exposureOf(key: string, direction: Direction, groups: readonly string[], version?: number): Exposure;
  /** Whether class-transformer runs a user's `@Transform` last, and so after that of `@Holds`. */
  endsInUserTransform(key: string, direction: Direction): boolean;
}

/** Reads `@Type`, `@Expose`, `@Exclude` and `@Transform` by class-transformer's own rules. Only the model calls this. */
export const transformerDecoratorsOf = perClass((target): TransformerDecorators => {
  const store = transformerStoreFor(target);
  const strategy = store.getStrategy(target);

  function exposureOf(key: string, type: Direction, groups: readonly string[], version?: number): Exposure {
    const selected = ({ groups: own, since, until }: ExposeOptions = {}): boolean =>
      (groups.length > 0 ? !own || own.some((group) => groups.includes(group)) : !own?.length) &&
      (version === undefined || ((!since || version >= since) && (!until || version < until)));
    const expose = store.findExposeMetadata(target, key)?.options;
    const exposed = store.getExposedProperties(target, type).includes(key);
    const excluded = store.getExcludedProperties(target, type).includes(key);
    const options = { ...(groups.length > 0 && { groups: [...groups] }), ...(version !== undefined && { version }) };
    return {
      name: expose?.name || key,
      exposed,
      expose,
      hidden: excluded || !selected(expose) || (!exposed && strategy === 'excludeAll'),
      transforms: store
        .findTransformMetadatas(target, key, type)
        .filter((transform) => !(STOCK_ONLY in transform.transformFn) && selected(transform.options))
        .map((transform) => (value, obj, given = options, spelled = key, adapt): unknown => {
          const params = { value, key: spelled, obj, type, options: given };
          return transform.transformFn(adapt ? adapt(params) : params);
        }),
    };
  }

  const keys: string[] = [];
  const owners = lineage(target);
  for (const list of TRANSFORMER_LISTS)
    for (const owner of owners)
      for (const key of store[list].get(owner)?.keys() ?? []) if (typeof key === 'string') keys.push(key);
  const endsInUserTransform = (key: string, type: Direction): boolean =>
    store
      .findTransformMetadatas(target, key, type)
      .slice(-1)
      .some(({ transformFn }) => !(STOCK_ONLY in transformFn));
  return { keys, strategy, typeOf: (key) => store.findTypeMetadata(target, key), exposureOf, endsInUserTransform };
});
