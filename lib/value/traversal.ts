import {
  armsFor,
  type ArmTable,
  entryOf,
  findEntry,
  type Handle,
  type Instances,
  type KindTable,
  type Of,
  type OwnVariant,
  type SeveralHandles,
  tableOf,
  type VariantOf,
} from '../registry/index.js';
import { type AnyFunction, classOf, type IfGeneric, type Instance } from '../support/index.js';
import { childFieldsOf, type Holder, holderAt, leavesIn } from './children.js';
import { fold } from './fold.js';

/** One fewer. Types may be recursive, so only so many collections and classes are looked through. */
type Below = [never, 0, 1, 2, 3];

/** A field's type with `R` in place of each variant, or `never` where it holds none of this kind. */
type Folded<F, K, R, Levels extends number> = F extends null | undefined
  ? F
  : F extends AnyFunction | string | number | boolean | bigint
    ? never
    : [Levels] extends [never]
      ? never
      : F extends ReadonlyMap<infer Key, infer Element>
        ? Holding<Element, K, Below[Levels], Map<Key, Folded<Element, K, R, Below[Levels]>>>
        : F extends readonly (infer Element)[] | ReadonlySet<infer Element>
          ? Holding<Element, K, Below[Levels], Folded<Element, K, R, Below[Levels]>[]>
          : string extends keyof F
            ? Holding<
                F[string & keyof F],
                K,
                Below[Levels],
                Record<string, Folded<F[string & keyof F], K, R, Below[Levels]>>
              >
            : F extends K & object
              ? R
              : [keyof Children<F, K, R, Below[Levels]>] extends [never]
                ? never
                : Children<F, K, R, Below[Levels]>;

type Holding<Element, K, Levels extends number, Then> = [Folded<NonNullable<Element>, K, 0, Levels>] extends [never]
  ? never
  : Then;

/** The results for the children of a `V`, under the names of its fields and in their shapes. */
export type Children<V, K, R, Levels extends number = 4> = {
  readonly [P in keyof V as Holding<V[P], K, Levels, P & string>]: Folded<V[P], K, R, Levels>;
};

type FoldArm<V, K, R> = (value: V, children: Children<V, K, NoInfer<R>>) => R;

/**
 * An intersection as one object type. Where an arm is missing, the compiler explains the last member of
 * {@link FoldArms}, and TypeScript 7 puts an intersection last. The other members exist only while `M` is a type
 * parameter: one to infer from the arms, and one to take them.
 */
type Merged<M, Parts> = { [P in keyof Parts]: Parts[P] } | ([M] extends [never] ? Parts : never) | IfGeneric<M, Parts>;

/** The arms of `fold`: one for each variant, or some and `_`. */
export type FoldArms<K, M, R> =
  | Merged<M, { [T in keyof M]?: FoldArm<Instance<M[T]>, K, R> } & { _: FoldArm<Instances<M>, K, R> }>
  | { [T in keyof M]: FoldArm<Instance<M[T]>, K, R> };

/** The part of a handle that visits recursive values. */
export interface Traversal<K, M> {
  /**
   * The value and every value of this kind below it through declared fields, parents first and each object once.
   * It passes through ordinary classes and values of other kinds.
   */
  walk<V extends K>(value: OwnVariant<V, K, M>): IterableIterator<VariantOf<K, M>>;
  /** The same, on a union of handles. */
  walk<S extends Handle, Other extends Handle = S>(
    this: SeveralHandles<S>,
    value: S['kind']['prototype'],
    kind?: Other,
  ): IterableIterator<Of<Other>>;
  /** The values of another kind that lie below this value. */
  walk<Other extends Handle, V extends K = K>(value: OwnVariant<V, K, M>, kind: Other): IterableIterator<Of<Other>>;
  /**
   * Reduces a tree from its leaves up. Each arm gets the value and the results for its children of this kind.
   *
   * A field's results have its shape: one result, an array, a record or a `Map`. A `Set` gives an array, and an
   * ordinary class gives an object with the results for its own fields. A shared subtree is folded once, and values of
   * other kinds are not entered.
   *
   * A cycle throws `VALUE_CYCLE`. If a `@Type` field closes it, such as a pointer to the parent, it throws only when an
   * arm reads the result for that field.
   *
   * @example `Exprs.fold<number>(tree, { num: (n) => n.value, add: (_, { left, right }) => left + right })`
   */
  fold<R, V = unknown>(value: OwnVariant<V, K, M, K>, arms: FoldArms<K, M, R>): R;
}

/** Makes the methods of {@link Traversal}. */
export function createTraversal(table: KindTable): Record<keyof Traversal<object, object>, AnyFunction> {
  return {
    walk(value: object, kind?: Handle) {
      entryOf(table, value, 'walk');
      return walk(value, typeof kind === 'object' ? tableOf(kind, 'walk') : table);
    },
    fold: (value: object, arms: ArmTable) => fold(table, value, armsFor(arms, table.tags, `fold on ${table.name}`)),
  };
}

function* walk(root: object, sought: KindTable): IterableIterator<object> {
  const seen = new Set<object>();
  const pending: Holder[] = [{ value: root, target: classOf(root) }];
  for (let holder = pending.pop(); holder; holder = pending.pop()) {
    const { value } = holder;
    if (seen.has(value)) continue;
    seen.add(value);
    if (findEntry(sought, value)) yield value;
    const children: Holder[] = [];
    for (const { key, shape, strictKind } of childFieldsOf(holder)) {
      for (const child of leavesIn(Reflect.get(value, key), shape)) {
        if (child === null || child === undefined) continue;
        if (strictKind) entryOf(strictKind, child, `walk, in the field ${key},`);
        const inner = holderAt(child, shape);
        if (inner) children.push(inner);
      }
    }
    for (const child of children.reverse()) pending.push(child);
  }
}
