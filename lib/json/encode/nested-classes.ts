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
import { type AnyClass, DefinitionError, lineage, perClass } from '../../support/index.js';

/** Whether a class, a base class of it, or a class nested in one of those at any depth, hides or masks a field. */
export const hidesFieldsWithin = perClass((target) =>
  [...reachableClasses(lineage(target), nestedClassesOf)].some(hidesOwnField),
);

/** The ordinary classes that the fields of a class name. */
export const nestedClassesOf = perClass((owner) => [...modelOf(owner).fields.values()].flatMap(classesOfField));

/** The ordinary classes that a field names, by a decorator or by its emitted type. */
export function classesOfField({ shape, reflected }: FieldModel): AnyClass[] {
  const leaf = unlessFaulty(() => leafOf(withoutStandard(shape())));
  if (leaf?.is === 'class' || leaf?.is === 'subtypes') return classesOf(leaf);
  const isEmitted = (leaf?.is === 'any' || leaf?.is === 'computed') && typeof reflected === 'function';
  return isEmitted && reflected !== Object && reflected.prototype ? [reflected as AnyClass] : [];
}

// A transform counts, since it may be the one that masks a card's number.
const hidesOwnField = perClass((target) => {
  const { strategy, fields } = modelOf(target);
  return (
    strategy === 'excludeAll' ||
    [...fields.values()].some(({ exposure, shape }) => {
      const { hidden, transforms, expose } = exposure(TransformationType.CLASS_TO_PLAIN);
      return (
        hidden || transforms.length > 0 || expose?.since || expose?.until || unlessFaulty(() => holdsSecrets(shape()))
      );
    })
  );
});

/** A mistake in one kind's declaration is reported when that kind is used, and must not fail the encoding of others. */
function unlessFaulty<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DefinitionError) return undefined;
    throw error;
  }
}
