import type { EntityMetadata } from 'typeorm';
import { type Class, DefinitionError, nameOf, shared } from '../../support/index.js';
import type { ColumnMetadata } from './entity-update.js';
import { KindTransformer } from './kind-transformer.js';
import type { TransitionRecord } from './transition-record.js';

/** For each history entity of a data source, the column of the first store that was given it. */
const owners = shared('columns of histories', () => new WeakMap<EntityMetadata, ColumnMetadata>());

/** Makes sure that an entity can record the moves of a column, and of no other. */
export function claimHistory(
  history: Class<TransitionRecord> | undefined,
  entity: EntityMetadata,
  column: ColumnMetadata,
): void {
  const dataSource = entity.connection;
  const place = `${entity.name}.${column.propertyPath}`;
  if (!history || !dataSource.hasMetadata(history)) {
    throw new DefinitionError(
      'HISTORY_UNREGISTERED',
      `The history of ${place}, ${nameOf(history)}, is not an entity of this data source. Give it @Entity() and list it in entities.`,
    );
  }
  const declaring = dataSource.entityMetadatas
    .flatMap(({ columns }) => columns)
    .filter(({ transformer }) => KindTransformer.is(transformer) && transformer.options.history?.() === history);
  const records = dataSource.getMetadata(history);
  const rival = [...declaring, owners.get(records) ?? column].find(
    (other) => other.entityMetadata.tablePath !== entity.tablePath || other.databaseName !== column.databaseName,
  );
  if (rival) {
    throw new DefinitionError(
      'HISTORY_SHARED',
      `${nameOf(history)} is the history of both ${place} and ${rival.entityMetadata.name}.${rival.propertyPath}, whose moves would mix. Give each column a history entity of its own.`,
    );
  }
  owners.set(records, column);
}
