import type { MetadataStorage, ValidatorConstraintInterface } from 'class-validator';
// @ts-expect-error This file has no types. The package's index has, but loads validator and libphonenumber.
import { getMetadataStorage } from 'class-validator/cjs/metadata/MetadataStorage.js';
import { lineage } from '../../registry/objects.js';
import type { AnyClass } from '../../registry/types.js';

/** What one of class-validator's decorators recorded. */
export type Validation = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

/** A validator, as class-validator registered it. */
export interface Constraint {
  readonly target: unknown;
  readonly name: string | undefined;
  readonly async: boolean;
  /** Asks the container on each read. */
  readonly instance: ValidatorConstraintInterface;
}

interface Storage {
  readonly validationMetadatas: ReadonlyMap<unknown, readonly Validation[]>;
  getTargetValidatorConstraints(target: unknown): readonly Constraint[];
  addValidationMetadata(validation: Partial<Validation>): void;
  addConstraintMetadata(constraint: Constraint): void;
}

/** class-validator's records, which all its copies share. */
export const validatorStorage = getMetadataStorage as () => Storage;

/** The validations of a class and of its base classes, by property, nearest first. */
export function validationsOf(target: AnyClass): Map<string, Validation[]> {
  const byKey = new Map<string, Validation[]>();
  // The storage's own query scans every registered class, and lets a child's rule hide its parent's.
  for (const owner of lineage(target)) {
    for (const validation of validatorStorage().validationMetadatas.get(owner) ?? []) {
      const key = validation.propertyName;
      if (typeof key === 'string') byKey.set(key, [...(byKey.get(key) ?? []), validation]);
    }
  }
  return byKey;
}

/** Whether a validation applies to a call. Without groups, all do. */
export function appliesTo(groups: readonly string[], validation: Validation): boolean {
  return groups.length === 0 || validation.always === true || !!validation.groups?.some((g) => groups.includes(g));
}
