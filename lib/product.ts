import type { Container } from './concrete/container.js';
import { instantiateLater, instantiateWith } from './concrete/instantiate-with.js';
import type { Answer, Hint } from './match/arms.js';
import { matchCombination, type ProductArms, type ProductChecks, type ProductResult } from './match/combinations.js';
import type { Contract } from './registry/contract.js';
import { DefinitionError, MatchError } from './registry/errors.js';
import { entryOf } from './registry/lookup.js';
import { tableOf } from './registry/table.js';
import type { Cases, Class, Handle } from './registry/types.js';
import { describe } from './registry/wording.js';
import type { Sealed } from './sealed.js';

type Values<Kinds extends readonly Handle[]> = { readonly [I in keyof Kinds]: Kinds[I]['kind']['prototype'] };
type Variants<Kinds extends readonly Handle[], V> = {
  -readonly [I in keyof Kinds]: Cases<Kinds[I]['variants'], V[I & keyof V]>;
};
type Contracts<V extends readonly unknown[]> = { -readonly [I in keyof V]: Contract<V[I]> };

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the container fills any further parameters
type Taking<Leading extends readonly unknown[], T> = new (...args: [...Leading, ...any[]]) => T;

/** Several kinds at once. Each method takes one value of each kind, in order. Made by {@link product}. */
export interface Product<Kinds extends readonly Handle[]> {
  /** Every combination of tags, with the last kind changing fastest. */
  combinations(): { -readonly [I in keyof Kinds]: `${keyof Kinds[I]['variants'] & (string | number)}` }[];
  /**
   * Calls the arm for the values' combination. The arms nest one level a kind; each level has all tags or a `_`.
   * A function in place of a level takes all its combinations.
   */
  match<const V extends Values<Kinds>, Wanted, A extends ProductArms<Kinds, [], Variants<Kinds, V>, Hint<Wanted>>>(
    values: V,
    arms: A & NoInfer<ProductChecks<Kinds, A>>,
  ): Answer<ProductResult<A>, Wanted>;
  /** The concrete of each value, each with its own config. */
  resolve<const V extends Values<Kinds>>(values: V, container?: Container): Contracts<V>;
  /** Like `resolve`, and awaits each concrete's set-up. */
  resolveAsync<const V extends Values<Kinds>>(values: V, container?: Container): Promise<Contracts<V>>;
  /** Constructs a class whose first parameters are the values' concretes. The container fills the others. */
  build<const V extends Values<Kinds>, T>(target: Taking<Contracts<V>, T>, values: V, container?: Container): T;
  /** Like `build`, and awaits each concrete's set-up first, and then the class's own. */
  buildAsync<const V extends Values<Kinds>, T>(
    target: Taking<Contracts<V>, T>,
    values: V,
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
      instantiateLater(target, await resolveAsync(values, container), container),
  });
}
