import { TransformationType } from 'class-transformer';
import {
  classesOf,
  type FieldModel,
  holdsSecrets,
  leafOf,
  modelOf,
  reachableClasses,
  withoutStandard,
} from '../../model/index.js';
import type { KindTable } from '../../registry/index.js';
import { type AnyClass, DefinitionError, lineage, perClass, shared } from '../../support/index.js';

const state = shared('inner classes', () => ({
  /** Their fields are read at the next response, when every file has loaded. */
  unread: [] as KindTable[],
  classes: new WeakSet<AnyClass>(),
  answers: new WeakMap<AnyClass, boolean>(),
}));

/** Notes a kind, so that the classes inside its variants are known. */
export function noteSealed(table: KindTable): void {
  state.unread.push(table);
}

/** Whether a class has something to hide and is declared inside a variant, at any depth, or extends one that is. */
export function isGuardedClass(target: AnyClass): boolean {
  if (state.unread.length > 0) readSealed();
  let answer = state.answers.get(target);
  if (answer === undefined) {
    const owners = lineage(target);
    answer =
      owners.some((owner) => state.classes.has(owner)) && [...reachableClasses(owners, classesIn)].some(hidesSomething);
    state.answers.set(target, answer);
  }
  return answer;
}

function readSealed(): void {
  const variants = state.unread.splice(0).flatMap(({ entries }) => entries.map(({ variant }) => variant));
  for (const inner of reachableClasses(variants, classesIn)) state.classes.add(inner);
  state.answers = new WeakMap();
}

const classesIn = perClass((owner) => [...modelOf(owner).fields.values()].flatMap(classesOfField));

/** The ordinary classes that a field names, by a decorator or by its emitted type. */
export function classesOfField({ shape, reflected }: FieldModel): AnyClass[] {
  const leaf = ifDefined(() => leafOf(withoutStandard(shape())));
  if (leaf?.is === 'class' || leaf?.is === 'subtypes') return classesOf(leaf);
  const isEmitted = (leaf?.is === 'any' || leaf?.is === 'computed') && typeof reflected === 'function';
  return isEmitted && reflected !== Object && reflected.prototype ? [reflected as AnyClass] : [];
}

// A transform counts, since it may be the one that masks a card's number.
const hidesSomething = perClass((target) => {
  const { strategy, fields } = modelOf(target);
  return (
    strategy === 'excludeAll' ||
    [...fields.values()].some(({ exposure, shape }) => {
      const { hidden, transforms, expose } = exposure(TransformationType.CLASS_TO_PLAIN);
      return (
        hidden || transforms.length > 0 || expose?.since || expose?.until || ifDefined(() => holdsSecrets(shape()))
      );
    })
  );
});

/** A mistake in one kind's declaration is reported when that kind is used, and must not fail other responses. */
function ifDefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DefinitionError) return undefined;
    throw error;
  }
}
