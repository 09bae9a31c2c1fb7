import type { EntityMetadata } from 'typeorm';
import { DefinitionError } from '../registry/errors.js';
import type { KindTable } from '../registry/table.js';
import type { Class } from '../registry/types.js';
import { nameOf, quote } from '../registry/wording.js';
import { KindTransformer } from './kind-transformer.js';
import type { TransitionRecord } from './transition-record.js';

type ColumnMetadata = EntityMetadata['columns'][number];

/** The column that a store moves. */
export interface StateColumn {
  readonly metadata: ColumnMetadata;
  /** The entity and the property, for messages. */
  readonly place: string;
  readonly history: Class<TransitionRecord> | undefined;
}

/** Finds a `@KindColumn`, and checks all that a move will need before anything is written. */
export function findStateColumn(entity: EntityMetadata, property: string, table: KindTable): StateColumn {
  const metadata = entity.findColumnWithPropertyPathStrict(property);
  const transformer = metadata?.transformer;
  if (!metadata || !KindTransformer.is(transformer) || transformer.table !== table) {
    throw new DefinitionError(
      'COLUMN_WRONG_KIND',
      `KindStore needs a column of ${table.name}, and ${quote(property)} of ${entity.name} is none. Name a property that has @KindColumn for that kind.`,
    );
  }
  const column = { metadata, place: `${entity.name}.${property}`, history: transformer.history?.() };
  if (transformer.history) checkHistory(entity, column);
  return column;
}

function checkHistory(entity: EntityMetadata, { metadata, place, history }: StateColumn): void {
  // The one name that both TypeORM 0.3 and 1 have for it.
  const dataSource = entity.connection;
  if (!history || !dataSource.hasMetadata(history)) {
    throw new DefinitionError(
      'HISTORY_UNREGISTERED',
      `The history of ${place}, ${nameOf(history)}, is not an entity of this data source. Give it @Entity() and list it in entities.`,
    );
  }
  const isRival = (other: ColumnMetadata): boolean =>
    KindTransformer.is(other.transformer) &&
    other.transformer.history?.() === history &&
    (other.entityMetadata.tablePath !== entity.tablePath || other.databaseName !== metadata.databaseName);
  const rival = dataSource.entityMetadatas.flatMap(({ columns }) => columns).find(isRival);
  if (rival) {
    throw new DefinitionError(
      'HISTORY_SHARED',
      `${nameOf(history)} is the history of both ${place} and ${rival.entityMetadata.name}.${rival.propertyPath}, whose moves would mix. Give each column a history entity of its own.`,
    );
  }
}
