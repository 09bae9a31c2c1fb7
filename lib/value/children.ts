import {
  classesOf,
  classify,
  type Collection,
  heldFieldsOf,
  leafOf,
  modelOf,
  reachableClasses,
  type Shape,
  shapeChosenBy,
} from '../model/index.js';
import { kindsAround, type KindTable } from '../registry/index.js';
import { type AnyClass, classOf, type Data, isPlainObject, perClass } from '../support/index.js';

/** A field through which variants can be reached. */
export interface ChildField {
  readonly key: string;
  readonly shape: Shape;
  /** The kind that `@OneOf` or `@Holds` declares. Then any value but a variant is an error, which under `@Type` it is not. */
  readonly strictKind: KindTable | undefined;
}

/** An object, and the class that declares its fields. */
export interface Holder {
  readonly value: object;
  readonly target: AnyClass;
}

const fieldsOf = perClass((target): readonly ChildField[] => {
  const { fields, shapeOf } = modelOf(target);
  // Children come in the order of their declaration, which the model's is not.
  const declared = [...heldFieldsOf(target, new Map())].filter(([, { by }]) => by !== '@Variant').map(([key]) => key);
  return [...new Set([...declared, ...fields.keys()])].flatMap((key) => {
    const shape = shapeOf(key);
    const leaf = leafOf(shape);
    if (leaf.is !== 'kind' && leaf.is !== 'computed' && classesOf(leaf).length === 0) return [];
    const isStrict = leaf.is === 'kind' && !leaf.only && fields.get(key)?.held;
    return { key, shape, strictKind: isStrict ? leaf.table : undefined };
  });
});

/** The fields of an object that hold variants, or instances that may hold some. */
export function childFieldsOf({ value, target }: Holder): readonly ChildField[] {
  return fieldsOf(target).map((field) =>
    field.shape.is === 'computed' ? { ...field, shape: shapeChosenBy(value as Data, target, field.key) } : field,
  );
}

/** A field's value as a holder, if it is an instance, or a plain object where a class is declared. */
export function holderAt(value: unknown, shape: Shape): Holder | undefined {
  const leaf = leafOf(shape);
  if (isPlainObject(value)) return leaf.is === 'class' ? { value, target: leaf.target } : undefined;
  return classify(value).is === 'instance' ? { value: value as object, target: classOf(value as object) } : undefined;
}

/** A value as a collection, if it is one. `@Type` applies to an array's elements even where no array is declared. */
export function collectionAt(value: unknown, shape: Shape): { collection: Collection; element: Shape } | undefined {
  const found = classify(value);
  if (found.is !== 'collection') return undefined;
  if ('element' in shape) return { collection: found.collection, element: shape.element };
  return isPlainObject(value) ? undefined : { collection: found.collection, element: shape };
}

/** What a field holds inside all its collections, in order. */
export function leavesIn(value: unknown, shape: Shape, leaves: unknown[] = []): unknown[] {
  const within = collectionAt(value, shape);
  if (!within) leaves.push(value);
  else for (const [, member] of within.collection.entries(value)) leavesIn(member, within.element, leaves);
  return leaves;
}

/** Whether a shape holds variants of `table`, itself or through ordinary classes. */
export function leadsTo(shape: Shape, table: KindTable): boolean {
  const isOwnKind = (leaf: Shape): boolean =>
    leaf.is === 'kind' && kindsAround(leaf.only?.kind ?? leaf.table.kind).includes(table.kind);
  const ordinaryClassesOf = (leaf: Shape): AnyClass[] => (leaf.is === 'kind' ? [] : classesOf(leaf));
  const next = (owner: AnyClass): AnyClass[] => fieldsOf(owner).flatMap((it) => ordinaryClassesOf(leafOf(it.shape)));
  for (const owner of reachableClasses(ordinaryClassesOf(leafOf(shape)), next)) {
    if (fieldsOf(owner).some((field) => field.shape.is === 'computed' || isOwnKind(leafOf(field.shape)))) return true;
  }
  return isOwnKind(leafOf(shape));
}
