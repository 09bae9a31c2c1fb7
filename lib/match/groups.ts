import {
  armFinder,
  type ArmTable,
  entryOf,
  groupingsByKind,
  type Handle,
  type KindTable,
  type OwnVariant,
  tableOf,
} from '../registry/index.js';
import {
  type AnyClass,
  type AnyFunction,
  append,
  DefinitionError,
  describe,
  nameOf,
  quote,
  shared,
  throwFaults,
  whenDefined,
} from '../support/index.js';
import type { Answer, ArmKeys, Arms, Exhaustive, Result } from './arms.js';
import { readClaims } from './claims.js';
import type { Groups, GroupsOf, OwnGrouping, Splitting } from './group-types.js';

interface GroupTable {
  readonly table: KindTable;
  /** The group of each variant, by the variant's index. */
  readonly groupNames: readonly string[];
  readonly armAt: ReturnType<typeof armFinder>;
}

const groupTables = shared('splits', () => new WeakMap<AnyClass, GroupTable>());

/**
 * Declares a class whose static arrays split a kind exactly: each variant stands in one of them.
 *
 * @example `@MatchGroups(Orders) class Phase { static open = [Draft, Paid]; static closed = [Cancelled]; }`
 */
export function MatchGroups<S extends Handle>(
  sealed: S,
): <G extends AnyClass>(target: G & Splitting<G, S['kind']['prototype'], S['variants']>, context?: unknown) => void {
  return (grouping, context) => whenDefined(context, () => defineGrouping(grouping, sealed));
}

function defineGrouping(grouping: AnyClass, sealed: Handle): void {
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
  groupTables.set(grouping, { table, groupNames, armAt: armFinder(groupNames, `matchGroup on ${name}`) });
  const variantsIn = (group: string): AnyClass[] =>
    table.entries.filter(({ index }) => groupNames[index] === group).map(({ variant }) => variant);
  append(groupingsByKind, table.kind, {
    grouping,
    groups: new Map(lists.map(([group]) => [group, variantsIn(group)])),
  });
}

/** The part of a handle that works on groups of variants. */
export interface Grouping<K, M, D extends string> {
  /** Calls the arm for the value's group. Every group that it may be in needs an arm, unless there is a `_`. */
  matchGroup<G extends AnyClass, Given extends PropertyKey, A, Wanted, V = unknown>(
    grouping: OwnGrouping<G, K, M>,
    value: OwnVariant<V, K, M, K>,
    arms: Exhaustive<
      keyof Groups<G>,
      GroupsOf<G, M, D, V>,
      Given,
      Arms<Groups<G>, keyof Groups<G>, keyof Groups<G>, Given, Wanted> & ArmKeys<Given> & A,
      A
    >,
  ): Answer<Result<A>, Wanted>;
  /** The name of the value's group. */
  groupOf<G extends AnyClass, V = unknown>(
    grouping: OwnGrouping<G, K, M>,
    value: OwnVariant<V, K, M, K>,
  ): keyof Groups<G>;
}

/** Makes the methods of {@link Grouping}. */
export function createGrouping(table: KindTable): Record<keyof Grouping<object, object, never>, AnyFunction> {
  function groupTableOf(grouping: AnyClass): GroupTable {
    const split = groupTables.get(grouping);
    if (split?.table === table) return split;
    const problem = split ? `${nameOf(grouping)} splits ${split.table.name}` : `It was given ${describe(grouping)}`;
    throw new DefinitionError(
      'GROUPING_UNDECLARED',
      `A grouping of ${table.name} is needed. ${problem}. Pass a class that has @MatchGroups with this kind's handle.`,
    );
  }

  return {
    matchGroup(grouping: AnyClass, value: unknown, arms: ArmTable) {
      return groupTableOf(grouping).armAt(arms, entryOf(table, value, 'matchGroup').index)(value);
    },
    groupOf: (grouping: AnyClass, value: unknown) =>
      groupTableOf(grouping).groupNames[entryOf(table, value, 'groupOf').index],
  };
}
