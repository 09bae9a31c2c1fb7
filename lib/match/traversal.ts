import { DefinitionError, MatchError } from '../registry/errors.js';
import { entryOf, findEntry } from '../registry/lookup.js';
import { kindsAround } from '../registry/records.js';
import { kindOf, type KindTable, tableOf, type VariantEntry } from '../registry/table.js';
import type { AnyFunction, Handle, Instance, Instances, Of } from '../registry/types.js';
import { armsFor, type ArmTable } from './arms.js';
import { childFieldsOf, elementsOf, withElements } from './children.js';
import { recurse } from './recursion.js';
import { isObject } from './shapes.js';

/** A field's type with `R` in place of each variant, or `never` where it holds none of this kind. */
type Folded<F, K, R> = F extends null | undefined
  ? F
  : F extends AnyFunction | string | number | boolean | bigint
    ? never
    : F extends readonly (infer Element)[]
      ? Holding<Element, K, Folded<Element, K, R>[]>
      : F extends ReadonlyMap<infer Key, infer Element>
        ? Holding<Element, K, Map<Key, Folded<Element, K, R>>>
        : string extends keyof F
          ? Holding<F[string & keyof F], K, Record<string, Folded<F[string & keyof F], K, R>>>
          : Holding<F, K, R>;

type Holding<Element, K, Then> = [NonNullable<Element>] extends [K & object] ? Then : never;

/** The results for the children of a `V`, under the names of its fields and in their shapes. */
export type Children<V, K, R> = {
  readonly [P in keyof V as [Folded<NonNullable<V[P]>, K, 0>] extends [never] ? never : P & string]: Folded<V[P], K, R>;
};

type FoldArm<V, K, R> = (value: V, children: Children<V, K, NoInfer<R>>) => R;

/** The arms of `fold`: one for each variant, or some and `_`. */
export type FoldArms<K, M, R> =
  | ({ [T in keyof M]?: FoldArm<Instance<M[T]>, K, R> } & { _: FoldArm<Instances<M>, K, R> })
  | { [T in keyof M]: FoldArm<Instance<M[T]>, K, R> };

/** The part of a handle that visits recursive values. */
export interface Traversal<K, M> {
  /**
   * The value and every value of this kind below it through `@OneOf` fields, parents first and each object once.
   * It passes through values of other kinds.
   */
  walk(value: K): IterableIterator<Instances<M>>;
  /** The values of another kind that lie below this value. */
  walk<Other extends Handle>(value: K, kind: Other): IterableIterator<Of<Other>>;
  /**
   * Reduces a tree from its leaves up. Each arm gets the value and the results for its children of this kind.
   *
   * @example `Exprs.fold<number>(tree, { num: (n) => n.value, add: (_, { left, right }) => left + right })`
   */
  fold<R>(value: K, arms: FoldArms<K, M, R>): R;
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
  const pending = [root];
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (seen.has(value)) continue;
    seen.add(value);
    if (findEntry(sought, value)) yield value;
    const children: object[] = [];
    for (const field of childFieldsOf(value)) {
      for (const child of elementsOf(Reflect.get(value, field.key), field)) {
        if (child === null || child === undefined) continue;
        entryOf(tableOf(field.kind(), `@OneOf on ${field.key}`), child, `walk, in the field ${field.key},`);
        children.push(child as object);
      }
    }
    for (const child of children.reverse()) pending.push(child);
  }
}

function fold(table: KindTable, root: object, arms: readonly AnyFunction[]): unknown {
  const results = new Map<unknown, unknown>();
  const begun = new Set<unknown>();
  return recurse<unknown, unknown>(root, function* (node) {
    if (results.has(node)) return results.get(node);
    const entry = entryOf(table, node, 'fold');
    if (begun.has(node)) {
      const message = `fold met a ${entry.name} that contains itself, so it has no result. Break the cycle, or use walk().`;
      throw new MatchError('VALUE_CYCLE', message);
    }
    begun.add(node);
    const children: Record<string, unknown> = {};
    for (const field of childFieldsOf(node as object)) {
      if (!kindsAround(kindOf(field.kind())).includes(table.kind)) continue;
      const held: unknown = Reflect.get(node as object, field.key);
      const folded: unknown[] = [];
      for (const child of elementsOf(held, field))
        folded.push(child === null || child === undefined ? child : yield child);
      children[field.key] = withElements(held, field, folded);
    }
    explainUnmarkedFields(entry, node as object, children);
    const result = arms[entry.index]!(node, children);
    results.set(node, result);
    return result;
  });
}

/** The compiler cannot see `@OneOf`, so it offers a result for a field that lacks it. Reading that one explains. */
function explainUnmarkedFields({ table, name }: VariantEntry, node: object, children: object): void {
  for (const [key, held] of Object.entries(node)) {
    if (!isObject(held) || Object.hasOwn(children, key)) continue;
    if (!findEntry(table, Array.isArray(held) ? held[0] : held)) continue;
    const get = (): never => {
      const message = `fold has no result for ${name}.${key}. Add @OneOf(() => ${table.name}) to that field.`;
      throw new DefinitionError('FIELD_NOT_ONE_OF', message);
    };
    Object.defineProperty(children, key, { get });
  }
}
