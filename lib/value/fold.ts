import { classify, collections, type Shape } from '../model/index.js';
import { entryOf, findEntry, type KindTable } from '../registry/index.js';
import {
  type AnyFunction,
  classOf,
  type Data,
  DefinitionError,
  isObject,
  MatchError,
  nameOf,
  recurse,
  type Step,
  writeOwnKey,
} from '../support/index.js';
import { type ChildField, childFieldsOf, collectionAt, type Holder, holderAt, leadsTo } from './children.js';

/** As many levels of collections and classes as the type of an arm's children looks through. */
const TYPED_LEVELS = 4;

type Folding = Step<Holder, unknown>;

/** The result for a value that refers back to an ancestor, which has no result yet. */
class Cycle {
  constructor(readonly start: Holder) {}

  refuse(): never {
    const message = `fold met a ${nameOf(this.start.target)} that contains itself, so it has no result. Break the cycle, or use walk().`;
    throw new MatchError('VALUE_CYCLE', message);
  }
}

/** Reduces a tree from its leaves up. An ordinary class on the way gives the results for its own fields. */
export function fold(table: KindTable, root: object, arms: readonly AnyFunction[]): unknown {
  entryOf(table, root, 'fold');
  const results = new Map<object, unknown>();
  const unfinished = new Set<object>();
  const cycles = new Map<object, Cycle>();
  const followed = new Map<Shape, boolean>();
  const follows = (shape: Shape): boolean =>
    followed.get(shape) ?? (followed.set(shape, leadsTo(shape, table)).get(shape) as boolean);

  function* foldValue(value: unknown, shape: Shape, field: ChildField): Folding {
    if (value === null || value === undefined) return value;
    const within = collectionAt(value, shape);
    if (!within) {
      if (field.strictKind) entryOf(table, value, 'fold');
      const holder = holderAt(value, shape);
      return holder && (yield holder);
    }
    // The results for a set are an array, since two members may give the same one.
    const collection = within.collection.isKeyed ? within.collection : collections.array;
    const folded: unknown = collection.create();
    for (const [key, member] of within.collection.entries(value)) {
      const result = yield* foldValue(member, within.element, field);
      if (result instanceof Cycle) return result;
      collection.add(folded, key, result);
    }
    return folded;
  }

  function* foldFields(holder: Holder): Folding {
    const children: Data = {};
    for (const field of childFieldsOf(holder)) {
      const { key, shape } = field;
      if (!follows(shape)) continue;
      const result = yield* foldValue(Reflect.get(holder.value, key), shape, field);
      if (!(result instanceof Cycle)) writeOwnKey(children, key, result);
      else if (field.strictKind) return result.start.value === holder.value ? result.refuse() : result;
      // `@Type` also marks a pointer back to a parent, which is no fault unless an arm asks for its result.
      else Object.defineProperty(children, key, { get: () => result.refuse() });
    }
    explainOtherFields(table, holder, children);
    const entry = findEntry(table, holder.value);
    return entry ? arms[entry.index]!(holder.value, children) : children;
  }

  return recurse<Holder, unknown>({ value: root, target: classOf(root) }, function* (holder) {
    const { value } = holder;
    if (results.has(value)) return results.get(value);
    if (unfinished.has(value)) return new Cycle(holder);
    const known = cycles.get(value);
    if (known && unfinished.has(known.start.value)) return known;
    unfinished.add(value);
    const result = yield* foldFields(holder);
    unfinished.delete(value);
    if (result instanceof Cycle) cycles.set(value, result);
    else results.set(value, result);
    return result;
  });
}

/** The type of `children` includes undecorated fields, which `fold` does not follow. Reading one of those throws. */
function explainOtherFields(table: KindTable, holder: Holder, children: Data): void {
  for (const [key, value] of Object.entries(holder.value)) {
    if (!isObject(value) || Object.hasOwn(children, key)) continue;
    const get = (): undefined => {
      if (!hasVariantIn(value, table, TYPED_LEVELS)) return undefined;
      const cure = childFieldsOf(holder).some((field) => field.key === key)
        ? 'It does not pass through other kinds or undeclared fields: fold what is below in this arm.'
        : `Add @OneOf(() => ${table.name}) to that field, or @Holds for a class in between.`;
      throw new DefinitionError('FIELD_NOT_ONE_OF', `fold has no result for ${nameOf(holder.target)}.${key}. ${cure}`);
    };
    Object.defineProperty(children, key, { get });
  }
}

function hasVariantIn(value: unknown, table: KindTable, levels: number): boolean {
  if (findEntry(table, value)) return true;
  const found = classify(value);
  if (levels === 0 || (found.is !== 'collection' && found.is !== 'instance')) return false;
  const entries = found.is === 'collection' ? [...found.collection.entries(value)] : Object.entries(value as object);
  return entries.some(([, value]) => hasVariantIn(value, table, levels - 1));
}
