import { type Handle, type KindTable, tableOf } from '../registry/index.js';
import { type AnyClass, nameOf } from '../support/index.js';
import { modelOf } from './class-model.js';
import { holdsSecrets, leafOf, type Shape, shapeOfClass } from './shape.js';

/** The shape of what an integration was given: a kind, by its handle or its class, a variant, or an ordinary class. */
export function shapeOfSubject(subject: AnyClass | Handle): Shape {
  if (typeof subject !== 'function') return { is: 'kind', table: tableOf(subject, 'Decoding') };
  return shapeOfClass(subject, 'exact', `Decoding ${nameOf(subject)}`);
}

/** Whether a class has a held field, a variant or a secret, itself or in a class that it nests through `@Type`. */
export function holdsVariants(target: AnyClass, seen = new Set<AnyClass>()): boolean {
  if (seen.has(target)) return false;
  seen.add(target);
  const fields = [...modelOf(target).fields.values()];
  if (fields.some(({ held }) => held)) return true;
  return fields.some(({ shape }) => {
    const leaf = leafOf(shape());
    return leaf.is === 'kind' || holdsSecrets(leaf) || classesOf(leaf).some((nested) => holdsVariants(nested, seen));
  });
}

/** Whether a shape is declared to hold a `Secret`, at any depth. */
export function reachesSecrets(shape: Shape, seen = new Set<AnyClass>()): boolean {
  if (holdsSecrets(shape)) return true;
  return classesOf(leafOf(shape))
    .filter((target) => !seen.has(target) && seen.add(target))
    .some((target) => [...modelOf(target).fields.values()].some((field) => reachesSecrets(field.shape(), seen)));
}

/** Whether the stored form of a kind can hold a `Secret`, at any depth. A `@Type` that reads its siblings may name one. */
export function mayStoreSecrets(table: KindTable): boolean {
  const reached = new Set(classesOf({ is: 'kind', table }));
  // A set's iterator also visits what is added on the way.
  for (const target of reached) {
    for (const { shape } of modelOf(target).fields.values()) {
      const leaf = leafOf(shape());
      if (leaf.is === 'computed' || holdsSecrets(leaf)) return true;
      for (const inner of classesOf(leaf)) reached.add(inner);
    }
  }
  return false;
}

/** The classes whose instances have a shape. */
export function classesOf(shape: Shape): AnyClass[] {
  if (shape.is === 'kind') return shape.table.entries.map(({ variant }) => variant);
  return shape.is === 'class' ? [shape.target] : shape.is === 'subtypes' ? [...shape.classes.values()] : [];
}
