import type { AnyClass } from '../../support/index.js';
import { declaredFields, declaredType, enumRecordOf, opposite, referenceOf, type TypeSide } from './nest-metadata.js';

// A class may have GraphQL's decorators for one side alone. Its derived type for the other still agrees with them.

/** The description that a class's own decorators give it, on either side. */
export function descriptionOf(target: object): string | undefined {
  return declaredType(target, 'output')?.description ?? declaredType(target, 'input')?.description;
}

/** The description of a field on the other side. */
export function descriptionOpposite(target: AnyClass, key: string, side: TypeSide): string | undefined {
  return declaredFields(target, opposite(side)).get(key)?.description;
}

/** An enum as a field has it. */
export interface FieldEnum {
  readonly reference: object;
  readonly depth: number;
  readonly valuesByName: ReadonlyMap<string, unknown>;
}

/** The enum that only the other side gives a field, if its names are not its values. */
export function enumOpposite(target: AnyClass, key: string, side: TypeSide): FieldEnum | undefined {
  const field = declaredFields(target, side).has(key) ? undefined : declaredFields(target, opposite(side)).get(key);
  const reference = field && enumRecordOf(referenceOf(field))?.ref;
  if (!field || !reference) return undefined;
  // A numeric enum also maps each number back to its name.
  const members = Object.entries(reference).filter(([name]) => !/^-?\d/.test(name));
  if (members.every(([name, value]) => name === value)) return undefined;
  return { reference, depth: field.options.arrayDepth ?? 0, valuesByName: new Map(members) };
}
