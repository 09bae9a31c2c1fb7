import { type Handle, type KindTable, tableOf } from '../registry/index.js';
import { type AnyClass, nameOf } from '../support/index.js';
import { modelOf } from './class-model.js';
import { mayHaveHeldFields, stockLeavesOf } from './outline.js';
import { holdsSecrets, leafOf, type Shape, shapeOfClass } from './shape.js';

/** The shape of what an integration was given: a kind, by its handle or its class, a variant, or an ordinary class. */
export function shapeOfSubject(subject: AnyClass | Handle): Shape {
  if (typeof subject !== 'function') return { is: 'kind', table: tableOf(subject, 'Decoding') };
  return shapeOfClass(subject, 'exact', `Decoding ${nameOf(subject)}`);
}

const withoutVariants = new WeakSet<AnyClass>();

/** Whether a class has a held field, a variant or a secret, itself or in a class that it nests through `@Type`. */
export function holdsVariants(target: AnyClass): boolean {
  if (withoutVariants.has(target)) return false;
  const reached = new Set([target]);
  // A set's iterator also visits what is added on the way.
  for (const owner of reached) {
    // Asked first, since a held field's shape may name a class that has not loaded yet.
    const mayHold = mayHaveHeldFields(owner);
    if (mayHold && [...modelOf(owner).fields.values()].some(({ held }) => held)) return true;
    for (const leaf of mayHold ? leavesOfClass(owner) : stockLeavesOf(owner)) {
      if (leaf.is === 'kind' || holdsSecrets(leaf)) return true;
      for (const inner of classesOf(leaf)) if (!withoutVariants.has(inner)) reached.add(inner);
    }
  }
  for (const owner of reached) withoutVariants.add(owner);
  return false;
}

/** Whether each field of a class holds scalars or plain data, also inside collections. */
export function holdsOnlyScalars(target: AnyClass): boolean {
  const leaves = mayHaveHeldFields(target) ? leavesOfClass(target) : stockLeavesOf(target);
  return leaves.every(({ is }) => is === 'scalar' || is === 'any');
}

/** Whether a shape is declared to hold a `Secret`, at any depth. */
export function reachesSecrets(shape: Shape): boolean {
  for (const leaf of reachableLeaves(shape)) if (holdsSecrets(leaf)) return true;
  return false;
}

/** Whether the stored form of a kind can hold a `Secret`, at any depth. A `@Type` that reads its siblings may name one. */
export function mayStoreSecrets(table: KindTable): boolean {
  for (const leaf of reachableLeaves({ is: 'kind', table }))
    if (leaf.is === 'computed' || holdsSecrets(leaf)) return true;
  return false;
}

/**
 * Some classes and all that they lead to, each once, nearest first. It is lazy: a class's fields are read only when the
 * caller asks for more.
 *
 * @param next - The classes that one leads to. Default: those that its fields declare.
 */
export function* reachableClasses(
  roots: Iterable<AnyClass>,
  next = (owner: AnyClass): Iterable<AnyClass> => leavesOfClass(owner).flatMap(classesOf),
): Iterable<AnyClass> {
  const reached = new Set(roots);
  // A set's iterator also visits what is added on the way.
  for (const owner of reached) {
    yield owner;
    for (const inner of next(owner)) reached.add(inner);
  }
}

/** What a shape holds inside its collections, and then what each field of each reachable class does. */
export function* reachableLeaves(shape: Shape): Iterable<Shape> {
  yield leafOf(shape);
  for (const owner of reachableClasses(classesOf(leafOf(shape)))) yield* leavesOfClass(owner);
}

function leavesOfClass(owner: AnyClass): Shape[] {
  return [...modelOf(owner).fields.values()].map(({ shape }) => leafOf(shape()));
}

/** The classes whose instances have a shape. */
export function classesOf(shape: Shape): AnyClass[] {
  if (shape.is === 'kind') return shape.table.entries.map(({ variant }) => variant);
  return shape.is === 'class' ? [shape.target] : shape.is === 'subtypes' ? [...shape.classes.values()] : [];
}
