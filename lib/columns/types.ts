import type { Handle, Of, OwnVariant, TagField, TagOf } from '../registry/index.js';
import type { Fields, Instance } from '../support/index.js';

/** What a tag column holds. */
export type Status = string | number;

declare const mapped: unique symbol;

/** What `columns` returns, as far as a store needs to know it. */
export interface MappedKind<S extends Handle, Name extends string = string> {
  /** Exists only for the compiler. */
  readonly [mapped]: { readonly kind: S; readonly name: Name };
}

/** What the compiler knows of a mapping. */
export interface ColumnLayout {
  /** The column of the tag. */
  readonly tag: string;
  /** What that column may hold. */
  readonly status: Status;
  /** The column of each field that has one. */
  readonly fields: object;
  /** The columns that every state writes: `rest`, and those that are cleared. */
  readonly always: string;
}

type ColumnsOf<L extends ColumnLayout, Field> = L['fields'][Field & keyof L['fields']] & string;

/**
 * The columns that a state writes, given the fields that it is sure to have.
 * Clients differ on the type of a bigint, a decimal, a day and JSON, and
 * only `any` fits them all.
 */
/* eslint-disable @typescript-eslint/no-explicit-any */
type RowOf<L extends ColumnLayout, Sure> = { [Name in L['tag']]: L['status'] } & {
  [Name in L['always'] | ColumnsOf<L, Sure>]: any;
} & { [Name in Exclude<ColumnsOf<L, string>, L['always'] | ColumnsOf<L, Sure>>]?: any };
/* eslint-enable @typescript-eslint/no-explicit-any */

/** A kind, mapped to the columns of a table by {@link columns}. No method needs `this`. */
export interface Columns<S extends Handle, L extends ColumnLayout> extends MappedKind<
  S,
  L['tag'] | L['always'] | ColumnsOf<L, string>
> {
  /**
   * The variant that a row of any client holds. Other columns are ignored, and a missing one counts as `NULL`. Throws a
   * `DecodeError` that names the column.
   *
   * It takes what drivers give: a number as text, a bigint or a decimal, unless its whole part would round; a boolean
   * as 0 or 1; JSON as text; and a date as text, in local time if it has no offset. On MikroORM, declare a bigint's
   * property as `p.bigint('string')`, and hold a day as a string.
   */
  fromRow(row: object): Of<S>;
  /**
   * The columns that a state writes, for any client's insert or update. Throws an `EncodeError` where a value would be
   * lost.
   *
   * A bigint is given as text. A set, or a list of dates or bigints, is given in its stored form, which only a JSON
   * column takes. A store can also write those to an array column.
   */
  toRow<V extends Instance<S['kind']>>(
    state: OwnVariant<V, Instance<S['kind']>, S['variants']>,
  ): RowOf<L, keyof V | keyof Of<S>>;
  /**
   * The statuses of some variants, for any client's "in". An inner kind stands for all its variants. A `fallback`
   * variant has no list, so search for the others with "not in".
   *
   * @example `where: { status: { in: OrderColumns.valuesOf(...Phase.open) } }`
   */
  valuesOf(...variants: readonly { readonly prototype: Instance<S['kind']> }[]): L['status'][];
  /**
   * The condition of a PostgreSQL `CHECK`: the row has a known status, and that variant's required fields. With a
   * `fallback` variant, any status passes.
   */
  constraint(): string;
}

/** The fields of all the variants, but for the tag field. */
export type FieldName<S extends Handle> = Exclude<KeysOfEach<Of<S>>, TagField<S['variants']>>;

type KeysOfEach<V> = V extends unknown ? keyof Fields<V> & string : never;

/** The type of `values`. */
export type Statuses<S extends Handle> = { readonly [Tag in TagOf<S>]: Status | readonly [Status, ...Status[]] };

/** The statuses that `values` lists. */
export type StatusIn<Listed> = Extract<Listed extends readonly (infer Each)[] ? Each : Listed, Status>;

/** Refuses the keys of `Given` that are not among `Known`, with a sentence. */
export type OnlyKeys<Given, Known, Complaint extends string> = {
  readonly [Key in keyof Given]: `${Key & (string | number)}` extends Known
    ? unknown
    : { readonly [Said in Complaint]: Key };
};
