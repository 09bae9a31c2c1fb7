import { whenDefined } from '../registry/decorators.js';
import { DefinitionError } from '../registry/errors.js';
import { throwFaults } from '../registry/faults.js';
import { entryOf } from '../registry/lookup.js';
import { append, groupingsByKind } from '../registry/records.js';
import { shared } from '../registry/shared.js';
import { type KindTable, tableOf } from '../registry/table.js';
import type { AnyClass, AnyFunction, Handle, Instance, Of } from '../registry/types.js';
import { describe, nameOf, quote } from '../registry/wording.js';
import { type Answer, armFinder, type Arms, type ArmTable, type Result } from './arms.js';
import { readClaims } from './claims.js';

/** The variants of each group of a `@MatchGroups` class. */
export type Groups<G> = {
  [Name in keyof G as G[Name] extends readonly unknown[] ? Exclude<Name, 'prototype'> : never]: Instance<
    G[Name][number & keyof G[Name]]
  >;
};

type Uncovered<S extends Handle, G> = Exclude<Of<S>, Groups<G>[keyof Groups<G>]>;

interface Split {
  readonly table: KindTable;
  /** The group of each variant, by the variant's index. */
  readonly groupNames: readonly string[];
  readonly armAt: ReturnType<typeof armFinder>;
}

const splits = shared('splits', () => new WeakMap<AnyClass, Split>());

/**
 * Declares a class whose static arrays split a kind exactly: each variant stands in one of them.
 *
 * @example `@MatchGroups(Orders) class Phase { static open = [Draft, Paid]; static closed = [Cancelled]; }`
 */
export function MatchGroups<S extends Handle>(
  sealed: S,
): <G extends AnyClass>(
  target: G & ([Uncovered<S, G>] extends [never] ? unknown : { 'variants in no group': Uncovered<S, G> }),
  context?: unknown,
) => void {
  return (grouping, context) => whenDefined(context, () => define(grouping, sealed));
}

function define(grouping: AnyClass, sealed: Handle): void {
  const name = nameOf(grouping);
  const table = tableOf(sealed, `@MatchGroups on ${name}`);
  const lists = Object.entries(grouping).filter(([, member]) => Array.isArray(member)) as [string, unknown[]][];
  const { owners, faults } = readClaims(table, lists, (group) => `the group ${quote(group)}`);
  const uncovered = table.entries.filter(({ index }) => owners[index]?.length === 0);
  const cure = lists.length > 0 ? 'Add it to one of the static arrays.' : 'Groups are fields marked `static`.';
  const reserved = { code: 'KIND_INVALID_TAG', message: 'The name "_" is reserved for the default arm. Rename it.' };
  throwFaults(`${name} does not split ${table.name} exactly.`, [
    ...faults,
    ...uncovered.map((entry) => ({
      code: 'SPLIT_UNCOVERED',
      message: `${entry.name} is in no group. ${cure}`,
    })),
    ...(lists.some(([group]) => group === '_') ? [reserved] : []),
  ]);

  const groupNames = owners.flat();
  splits.set(grouping, { table, groupNames, armAt: armFinder(groupNames, `matchGroup on ${name}`) });
  const variantsIn = (group: string): AnyClass[] =>
    table.entries.filter(({ index }) => groupNames[index] === group).map(({ variant }) => variant);
  append(groupingsByKind, table.kind, {
    grouping,
    groups: new Map(lists.map(([group]) => [group, variantsIn(group)])),
  });
}

/** The part of a handle that works on groups of variants. */
export interface Grouping<K> {
  /** Calls the arm for the value's group. Every group needs an arm, unless there is a `_`. */
  matchGroup<G extends AnyClass, Given extends PropertyKey, A, Wanted>(
    grouping: G,
    value: K,
    arms: Arms<Groups<G>, keyof Groups<G>, keyof Groups<G>, Given, Wanted> & A,
  ): Answer<Result<A>, Wanted>;
  /** The name of the value's group. */
  groupOf<G extends AnyClass>(grouping: G, value: K): keyof Groups<G>;
}

/** Makes the methods of {@link Grouping}. */
export function createGrouping(table: KindTable): Record<keyof Grouping<object>, AnyFunction> {
  function splitOf(grouping: AnyClass): Split {
    const split = splits.get(grouping);
    if (split?.table === table) return split;
    const problem = split ? `${nameOf(grouping)} splits ${split.table.name}` : `It was given ${describe(grouping)}`;
    throw new DefinitionError(
      'GROUPING_UNDECLARED',
      `A grouping of ${table.name} is needed. ${problem}. Pass a class that has @MatchGroups with this kind's handle.`,
    );
  }

  return {
    matchGroup(grouping: AnyClass, value: unknown, arms: ArmTable) {
      return splitOf(grouping).armAt(arms, entryOf(table, value, 'matchGroup').index)(value);
    },
    groupOf: (grouping: AnyClass, value: unknown) =>
      splitOf(grouping).groupNames[entryOf(table, value, 'groupOf').index],
  };
}
