import {
  entryOf,
  type Instances,
  type KindTable,
  missingArms,
  type OwnVariant,
  unknownArm,
  type VariantEntry,
} from '../registry/index.js';
import { type AnyFunction, describe, isThenable, MatchError } from '../support/index.js';
import { deepEquals } from '../value/index.js';
import type { Hint, RestTags } from './arms.js';
import type { CasesByTag, TagsIn } from './cases.js';
import { type MatchedKind, type FieldPatterns, fits, type KnownFields, type Narrowed } from './patterns.js';

/** Keeps an arm's literal result from widening, since a chained call cannot infer the type that its caller expects. */
type Exact = Hint<string | number | boolean | bigint>;

/** The type of `exhaustive` while variants have no arm. The compiler shows their tags. */
export interface NoArmFor<Left> {
  /** Exists only for the compiler. */
  readonly 'variants that are left': Left;
}

/**
 * Arms that are tried in order. Only one without a pattern and without a guard takes its variants off `Left`.
 *
 * @typeParam ByTag - The type of each variant, by tag.
 * @typeParam Possible - The tags that the value may have.
 * @typeParam Left - The tags that no arm has taken whole.
 * @typeParam R - What the arms so far return.
 */
export interface OrderedArms<ByTag, Possible, Left extends keyof ByTag, R, F extends MatchedKind> {
  /** Takes every value of these variants. Use constants, since a variable counts as all the tags of its type. */
  when<T extends Left, Out extends Exact>(
    tags: T | readonly T[],
    arm: (value: ByTag[T]) => Out,
  ): OrderedArms<ByTag, Possible, Exclude<Left, T>, R | Out, F>;
  /** Takes the values of these variants that pass a type guard. */
  when<T extends Left, Narrow extends ByTag[T], Out extends Exact>(
    tags: T | readonly T[],
    guard: (value: ByTag[T]) => value is Narrow,
    arm: (value: Narrow) => Out,
  ): OrderedArms<ByTag, Possible, Left, R | Out, F>;
  /** Takes the values of these variants that pass a guard. */
  when<T extends Left, Out extends Exact>(
    tags: T | readonly T[],
    guard: (value: ByTag[T]) => boolean,
    arm: (value: ByTag[T]) => Out,
  ): OrderedArms<ByTag, Possible, Left, R | Out, F>;
  /** Takes the values of these variants whose fields fit a pattern. */
  when<T extends Left, const P extends FieldPatterns<ByTag[T], F>, Out extends Exact>(
    tags: T | readonly T[],
    pattern: P & NoInfer<KnownFields<P, ByTag[T], F>>,
    arm: (value: Narrowed<ByTag[T], P, F>) => Out,
  ): OrderedArms<ByTag, Possible, Left, R | Out, F>;
  /** Takes the values of these variants whose fields fit a pattern, and that then pass a guard. */
  when<T extends Left, const P extends FieldPatterns<ByTag[T], F>, Out extends Exact>(
    tags: T | readonly T[],
    pattern: P & NoInfer<KnownFields<P, ByTag[T], F>>,
    guard: (value: Narrowed<ByTag[T], P, F>) => boolean,
    arm: (value: Narrowed<ByTag[T], P, F>) => Out,
  ): OrderedArms<ByTag, Possible, Left, R | Out, F>;
  /** Takes a value that `equals` this one. */
  whenEqual<V extends ByTag[Left], Out extends Exact>(
    other: V,
    arm: (value: V) => Out,
  ): OrderedArms<ByTag, Possible, Left, R | Out, F>;
  /** Ends with an arm for all that is left, and runs the first arm that fits. */
  otherwise<Out extends Exact>(arm: (value: ByTag[RestTags<Left, Possible> & Left]) => Out): R | Out;
  /** Runs the first arm that fits. It compiles only once every variant has an arm that takes it whole. */
  readonly exhaustive: [Left] extends [never]
    ? () => R
    : [Left & Possible] extends [never]
      ? () => R
      : NoArmFor<Left & Possible>;
}

/** The part of a handle that tries arms in order. */
export interface OrderedMatching<K, M, D extends string> {
  /**
   * Begins a list of arms, of which the first that fits wins. End it with `exhaustive()` or `otherwise(arm)`.
   *
   * @example `Orders.matchFirst(order).when('paid', { cents: 0 }, () => 'free').otherwise(() => 'other')`
   */
  matchFirst<V extends K>(
    value: OwnVariant<V, K, M>,
  ): OrderedArms<
    CasesByTag<M, D, V>,
    TagsIn<M, D, V>,
    keyof CasesByTag<M, D, V>,
    never,
    { kind: [D] extends [never] ? never : K; variants: Instances<M> }
  >;
}

/** Immutable, so that a half-built list can be continued in two ways. */
class ArmList {
  constructor(
    private readonly entry: VariantEntry,
    private readonly value: unknown,
    private readonly chosen?: AnyFunction,
  ) {}

  when(tags: unknown, second: unknown, third?: unknown, fourth?: unknown): ArmList {
    const arm = this.checked(fourth ?? third ?? second);
    if (!this.isNamedBy(tags) || this.chosen) return this;
    if (third !== undefined && !this.passes(second)) return this;
    if (fourth !== undefined && !this.passes(third)) return this;
    return new ArmList(this.entry, this.value, arm);
  }

  whenEqual(other: unknown, arm: unknown): ArmList {
    const checked = this.checked(arm);
    const isSameVariant = entryOf(this.entry.table, other, 'whenEqual') === this.entry;
    if (this.chosen || !isSameVariant || !deepEquals(this.value, other)) return this;
    return new ArmList(this.entry, this.value, checked);
  }

  otherwise(arm: unknown): unknown {
    const checked = this.checked(arm);
    return (this.chosen ?? checked)(this.value);
  }

  exhaustive(): unknown {
    const { chosen, entry } = this;
    if (!chosen) throw missingArms([entry.tag], this.call(), 'end with otherwise()');
    return chosen(this.value);
  }

  private passes(test: unknown): boolean {
    const verdict: unknown = typeof test === 'function' ? test(this.value) : fits(this.value, test);
    if (!isThenable(verdict)) return Boolean(verdict);
    throw new MatchError(
      'ARM_INVALID',
      `In ${this.call()}, a guard gave a promise. Await its answer before the match.`,
    );
  }

  private isNamedBy(tags: unknown): boolean {
    if (tags === this.entry.tag) return true;
    if (Array.isArray(tags)) return tags.reduce<boolean>((found, tag) => this.isNamedBy(tag) || found, false);
    const { table } = this.entry;
    if (typeof tags === 'number') return this.isNamedBy(String(tags));
    if (table.byTag.has(tags as string)) return false;
    if (typeof tags === 'string') throw unknownArm(tags, table.tags, this.call());
    throw new MatchError('ARM_INVALID', `In ${this.call()}, when() was given ${describe(tags)}. Give it a tag.`);
  }

  private checked(arm: unknown): AnyFunction {
    if (typeof arm === 'function') return arm as AnyFunction;
    throw new MatchError('ARM_INVALID', `In ${this.call()}, an arm is ${describe(arm)}. Make it a function.`);
  }

  private call(): string {
    return `matchFirst on ${this.entry.table.name}`;
  }
}

/** Makes the methods of {@link OrderedMatching}. */
export function createOrderedMatching(
  table: KindTable,
): Record<keyof OrderedMatching<object, object, never>, AnyFunction> {
  return { matchFirst: (value: unknown) => new ArmList(entryOf(table, value, 'matchFirst'), value) };
}
