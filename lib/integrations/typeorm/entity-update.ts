import type { EntityManager, EntityMetadata, ObjectLiteral, QueryRunner } from 'typeorm';
import type { Assignment, FurtherAssignment, Update } from '../../moves/index.js';
import { isObject, missingFunctions, quoteName } from '../../support/index.js';
import { baselines } from './baselines.js';
import { checkTypeOrm } from './peer.js';

/** TypeORM's description of a column. */
export type ColumnMetadata = EntityMetadata['columns'][number];

/**
 * Writes a move as `repository.update` would: the version and the update date advance, and subscribers are told and
 * may set columns. The statement is the store's own, since TypeORM's leaves out the columns that have `update: false`.
 *
 * @param own - The columns that the store moves, by their names in the database.
 */
export function updateEntity(
  manager: EntityManager,
  entity: EntityMetadata,
  own: ReadonlyMap<string, ColumnMetadata>,
  assignments: readonly Assignment[],
  update: Update,
): Promise<void> {
  if (entity.connection.subscribers.some((subscriber) => subscriber !== baselines)) {
    return updateWithSubscribers(manager.queryRunner as QueryRunner, entity, own, assignments, update);
  }
  const written = assignments.map(({ column }) => column);
  return update(assignments, versionAndDateAssignments(entity, written));
}

async function updateWithSubscribers(
  { broadcaster }: QueryRunner,
  entity: EntityMetadata,
  own: ReadonlyMap<string, ColumnMetadata>,
  planned: readonly Assignment[],
  update: Update,
): Promise<void> {
  // The query runner's broadcaster is the only way to raise TypeORM's events. It is typed, but not documented.
  checkTypeOrm(missingFunctions({ 'QueryRunner.broadcaster.broadcast': broadcaster?.broadcast }));
  const values: ObjectLiteral = {};
  for (const { column, value } of planned) putValue(values, own.get(column) as ColumnMetadata, value);
  await broadcaster.broadcast('BeforeUpdate', entity, values);

  const assignments: Assignment[] = [];
  const further = new Map<string, FurtherAssignment>();
  for (const assignment of planned) {
    const value: unknown = own.get(assignment.column)?.getEntityValue(values);
    if (isObject(value)) assignments.push({ ...assignment, text: assignment.textOf(value) });
    else if (value === undefined || Object.is(value, assignment.value)) assignments.push(assignment);
  }
  for (const column of entity.columns) {
    const { databaseName: name } = column;
    const value: unknown = column.getEntityValue(values);
    if (value === undefined || !(column.isUpdate || own.has(name)) || assignments.some((it) => it.column === name))
      continue;
    // A function is an SQL expression.
    const sqlOf: FurtherAssignment = (bind) =>
      typeof value === 'function'
        ? String(value())
        : bind(entity.connection.driver.preparePersistentValue(value, column));
    further.set(name, (bind) => `${quoteName(name)} = ${sqlOf(bind)}`);
  }
  const written = [...assignments.map(({ column }) => column), ...further.keys()];
  await update(assignments, [...further.values(), ...versionAndDateAssignments(entity, written)]);
  await broadcaster.broadcast('AfterUpdate', entity, values);
}

/** Advances the version and the update date, unless they are written anyway. */
function versionAndDateAssignments(
  { versionColumn, updateDateColumn }: EntityMetadata,
  written: readonly string[],
): FurtherAssignment[] {
  const advance = (column: ColumnMetadata | undefined, next: (quoted: string) => string): FurtherAssignment[] => {
    if (!column || written.includes(column.databaseName)) return [];
    const quoted = quoteName(column.databaseName);
    return [() => `${quoted} = ${next(quoted)}`];
  };
  return [...advance(versionColumn, (version) => `${version} + 1`), ...advance(updateDateColumn, () => 'now()')];
}

/**
 * Sets a column's value in nested plain objects. `setEntityValue` would build an embedded class, whose defaults would
 * then be written.
 */
function putValue(values: ObjectLiteral, { propertyName, embeddedMetadata }: ColumnMetadata, value: unknown): void {
  const path = embeddedMetadata?.parentPropertyNames ?? [];
  path.reduce((holder, key): ObjectLiteral => (holder[key] ??= {}), values)[propertyName] = value;
}
