import { Column } from 'typeorm';
import type { Handle, Of } from '../../registry/index.js';
import { type Class, DefinitionError, type IfGeneric, type Instance, isThunk, nameOf } from '../../support/index.js';
import { KindTransformer } from './kind-transformer.js';
import { patchTypeOrm } from './patches.js';
import type { TransitionRecord } from './transition-record.js';

/** The options of {@link KindColumn}. */
export interface KindColumnOptions<
  Nullable extends boolean = boolean,
  As extends 'array' | 'record' | undefined = undefined,
> {
  /** Makes the column hold a list or a record of variants. Default: one variant. */
  as?: As;
  /** The column's name in the database. Default: as the naming strategy says. */
  name?: string;
  /** Lets the column be `NULL`. Default: `false`. */
  nullable?: Nullable;
  /** With `false`, `save` and `update` leave the column alone once the row is inserted. A `KindStore` still moves it. */
  update?: boolean;
  /** The column's comment in the database. */
  comment?: string;
  /** The entity in which `KindStore.send` records each move of this column. */
  history?: () => Class<TransitionRecord>;
}

type ColumnValue<V, As> = As extends 'array' ? V[] : As extends 'record' ? Record<string, V> : V;

type Accepted<V, As> = As extends 'array' ? readonly V[] : As extends 'record' ? Partial<Record<string, V>> : V;

/** Demands a property that takes whatever is `Loaded`, and nothing but what is `Storable`. */
type FitsProperty<Row, Key, Loaded, Storable> = Key extends keyof Row
  ? [Loaded] extends [Row[Key]]
    ? [Row[Key]] extends [Storable | null | undefined]
      ? unknown
      : { 'the property must be typed as the kind or its variants': Storable }
    : { 'the property must also take': Exclude<Loaded, Row[Key]> }
  : unknown;

/**
 * A `jsonb` column that holds a kind in its stored form, and loads real variants. It has no `EntitySchema` form.
 *
 * `save` writes the state only if it was changed in place or replaced. Assigning the same object, or the state from a
 * later load of that row, is no change. To write either over a move, assign a `clone` of it.
 *
 * In `JsonContains`, a date, a bigint, a set, a map or a variant is converted to its stored form. Write any other type
 * as it is stored.
 *
 * Under `@TableInheritance`, all children share one column for each property name. So children with different kinds
 * need different property names, or the data source refuses to start.
 *
 * @example `@KindColumn(() => Orders) state!: Of<typeof Orders>;`
 */
export function KindColumn<
  S extends Handle,
  Nullable extends boolean = false,
  As extends 'array' | 'record' | undefined = undefined,
>(
  kind: () => S,
  options: KindColumnOptions<Nullable, As> = {},
): <Row extends object, Key extends string>(
  target: Row &
    NoInfer<
      | FitsProperty<
          Row,
          Key,
          ColumnValue<Of<S>, As> | (Nullable extends true ? null : never),
          Accepted<Instance<S['kind']>, As>
        >
      | IfGeneric<S, unknown>
    >,
  key: Key,
) => void {
  return (target, key) => {
    if (typeof target !== 'object' || typeof key !== 'string') {
      throw new DefinitionError(
        'DECORATOR_MISPLACED',
        "@KindColumn belongs on an instance property, and like TypeORM's own decorators needs experimentalDecorators.",
      );
    }
    const { history, as, ...columnOptions } = options;
    const place = `${nameOf(target.constructor)}.${key}${options.name ? ` (the column "${options.name}")` : ''}`;
    if (!isThunk(kind)) {
      throw new DefinitionError(
        'OPTION_INVALID',
        `@KindColumn on ${place} needs a function that returns the kind's handle: @KindColumn(() => Orders).`,
      );
    }
    if (as !== undefined && (history || !['array', 'record'].includes(as))) {
      throw new DefinitionError(
        'OPTION_INVALID',
        `\`as\` of @KindColumn on ${place} must be 'array' or 'record'. Such a column has no one state, and so no \`history\`.`,
      );
    }
    patchTypeOrm();
    Column({ ...columnOptions, type: 'jsonb', transformer: new KindTransformer(kind, place, { history, as }) })(
      target,
      key,
    );
  };
}
