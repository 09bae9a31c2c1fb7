import { GraphQLScalarType } from 'graphql';
import { typeNamedBy } from './interface-fit.js';
import { allTyped, enumOf, namedRecords, recordOf, referenceOf, unionRecordOf } from './nest-metadata.js';

/** Whether a derived type, and those that it leads to, can join a schema: no other type has one of their names. */
export function hasFreeNames(target: object): boolean {
  const reached = new Set<unknown>([target]);
  const names = new Map<string, unknown>();
  try {
    for (const reference of reached) {
      const [record, union] = [recordOf(reference, 'output'), unionRecordOf(reference)];
      const named =
        record ?? union ?? enumOf(reference) ?? (reference instanceof GraphQLScalarType ? reference : undefined);
      if (named) names.set(named.name, named);
      for (const inner of union?.typesFn() ?? record?.properties?.map(typeNamedBy) ?? []) reached.add(inner);
    }
  } catch {
    // A kind inside it has a mistake.
    return false;
  }
  const scalars = allTyped()
    .map(referenceOf)
    .filter((reference) => reference instanceof GraphQLScalarType);
  return [...namedRecords(), ...scalars].every((named) => (names.get(named.name) ?? named) === named);
}
