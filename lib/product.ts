import { type Container, instantiateWith, instantiateWithAsync } from './concrete/index.js';
import {
  type Answer,
  type Hint,
  matchCombination,
  type ProductArms,
  type ProductChecks,
  type ProductGaps,
  type ProductResult,
  type SlotsByKey,
} from './match/index.js';
import { type Contract, entryOf, type Handle, type OwnVariant, tableOf } from './registry/index.js';
import type { Sealed } from './sealed.js';
import { type Class, DefinitionError, describe, MatchError, type OrComplaint } from './support/index.js';

type KindValues<Kinds extends readonly Handle[]> = { readonly [I in keyof Kinds]: Kinds[I]['kind']['prototype'] };
type OwnValues<Kinds extends readonly Handle[], V> = V & {
  readonly [I in keyof Kinds]: OwnVariant<V[I & keyof V], Kinds[I]['kind']['prototype'], Kinds[I]['variants']>;
};
type ByKind<Kinds extends readonly Handle[], V> = { -readonly [I in keyof Kinds]: V[I & keyof V] };
type Slots<Kinds extends readonly Handle[], List> = SlotsByKey<keyof Kinds[0]['variants'] | '_', List>;
type Keyed<Keys extends PropertyKey> = { [Key in Keys]?: unknown };
type Contracts<V extends readonly unknown[]> = { -readonly [I in keyof V]: Contract<V[I]> };

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the container fills any further parameters
type ClassTaking<Leading extends readonly unknown[], T> = new (...args: [...Leading, ...any[]]) => T;

/** Several kinds at once. Each method takes one value of each kind, in order. Made by {@link product}. */
export interface Product<Kinds extends readonly Handle[]> {
  /** Every combination of tags, with the last kind changing fastest. */
  combinations(): { -readonly [I in keyof Kinds]: `${keyof Kinds[I]['variants'] & (string | number)}` }[];
  /**
   * Calls the arm for the values' combination. The arms nest one level a kind; each level has a `_` or all the tags
   * that its value may have. A function in place of a level takes all its combinations. The type of a `_` leaves
   * out the arms beside it on the first level, and on the second where the first kind has at most eight variants.
   *
   * @typeParam Given - The keys of the first level, inferred before any arm is typed, which is how `_` learns what
   * remains. `G0` to `G8` are the same for each object of the second level.
   */
  match<
    const V extends KindValues<Kinds>,
    Wanted,
    A extends ProductArms<
      Kinds,
      [],
      ByKind<Kinds, V>,
      Hint<Wanted>,
      Given,
      Slots<Kinds, [G0, G1, G2, G3, G4, G5, G6, G7, G8]>
    >,
    Given extends PropertyKey = never,
    G0 extends PropertyKey = never,
    G1 extends PropertyKey = never,
    G2 extends PropertyKey = never,
    G3 extends PropertyKey = never,
    G4 extends PropertyKey = never,
    G5 extends PropertyKey = never,
    G6 extends PropertyKey = never,
    G7 extends PropertyKey = never,
    G8 extends PropertyKey = never,
  >(
    values: OwnValues<Kinds, V>,
    arms: OrComplaint<
      A &
        Record<Given, unknown> &
        Slots<
          Kinds,
          [Keyed<G0>, Keyed<G1>, Keyed<G2>, Keyed<G3>, Keyed<G4>, Keyed<G5>, Keyed<G6>, Keyed<G7>, Keyed<G8>]
        > &
        NoInfer<ProductChecks<Kinds, ByKind<Kinds, V>, A>>,
      ProductGaps<Kinds, ByKind<Kinds, V>, A>
    >,
  ): Answer<ProductResult<A>, Wanted>;
  /** The concrete of each value, each with its own config. */
  resolve<const V extends KindValues<Kinds>>(values: OwnValues<Kinds, V>, container?: Container): Contracts<V>;
  /** Like `resolve`, and awaits each concrete's set-up. */
  resolveAsync<const V extends KindValues<Kinds>>(
    values: OwnValues<Kinds, V>,
    container?: Container,
  ): Promise<Contracts<V>>;
  /** Constructs a class whose first parameters are the values' concretes. The container fills the others. */
  build<const V extends KindValues<Kinds>, T>(
    target: ClassTaking<Contracts<V>, T>,
    values: OwnValues<Kinds, V>,
    container?: Container,
  ): T;
  /** Like `build`, and awaits each concrete's set-up first, and then the class's own. */
  buildAsync<const V extends KindValues<Kinds>, T>(
    target: ClassTaking<Contracts<V>, T>,
    values: OwnValues<Kinds, V>,
    container?: Container,
  ): Promise<T>;
}

type TwoToFive = readonly [Handle, Handle, Handle?, Handle?, Handle?] & readonly Handle[];

/**
 * Joins two to five sealed kinds, to match over their combinations and to build a class from their concretes.
 *
 * @example `product(Exchanges, Strategies).build(TradingSystem, [exchange, strategy])`
 */
export function product<const Kinds extends TwoToFive>(...kinds: Kinds): Product<Kinds>;
export function product(...kinds: Sealed<object, object, never>[]): Record<keyof Product<Handle[]>, unknown> {
  if (kinds.length < 2 || kinds.length > 5) {
    throw new DefinitionError('PRODUCT_SIZE', `product takes two to five kinds but was given ${kinds.length}.`);
  }
  const tables = kinds.map((kind) => tableOf(kind, 'product'));
  const name = `product(${tables.map((table) => table.name).join(', ')})`;

  function tagsOf(values: readonly object[], operation: string): string[] {
    if (Array.isArray(values) && values.length === tables.length) {
      return tables.map((table, index) => entryOf(table, values[index], operation).tag);
    }
    const given = Array.isArray(values) ? `${values.length}` : describe(values);
    throw new MatchError('PRODUCT_VALUES', `${name} needs an array of ${tables.length} values but was given ${given}.`);
  }
  function resolve(values: readonly object[], container?: Container): unknown[] {
    tagsOf(values, 'resolve');
    return kinds.map((kind, index) => kind.resolve(values[index] as object, container));
  }
  async function resolveAsync(values: readonly object[], container?: Container): Promise<unknown[]> {
    tagsOf(values, 'resolveAsync');
    return Promise.all(kinds.map((kind, index) => kind.resolveAsync(values[index] as object, container)));
  }

  return Object.freeze({
    combinations: () =>
      tables.reduce<string[][]>((heads, { tags }) => heads.flatMap((head) => tags.map((tag) => [...head, tag])), [[]]),
    match: (values: object[], arms: unknown) => matchCombination(tagsOf(values, 'match'), arms, name)(...values),
    resolve,
    resolveAsync,
    build: (target: Class, values: object[], container?: Container) =>
      instantiateWith(target, resolve(values, container), container),
    buildAsync: async (target: Class, values: object[], container?: Container) =>
      instantiateWithAsync(target, await resolveAsync(values, container), container),
  });
}
