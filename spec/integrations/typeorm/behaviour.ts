import type { DataSource } from 'typeorm';
import { stateStoreBehaviour } from '../../moves/behaviour';
import { columnBehaviour } from './column-behaviour';
import { machineEntities, typeOrmDriver } from './driver';
import { entityBehaviour, unusualEntities } from './entity-behaviour';
import { emptyTables, entities } from './invoices';
import { mappedBehaviour, mappedEntities } from './mapped-behaviour';
import { nestedSearchBehaviour } from './nested-search-behaviour';
import { saveBehaviour, savedEntities } from './save-behaviour';
import { Room, searchBehaviour } from './search-behaviour';
import { storeBehaviour } from './store-behaviour';

export const allEntities = [
  ...entities,
  ...machineEntities,
  ...unusualEntities,
  ...savedEntities,
  ...mappedEntities,
  Room,
];

/** All that the TypeORM integration does, on any PostgreSQL. */
export function typeOrmBehaviour(database: DataSource): void {
  describe('on entities', () => {
    beforeEach(() => emptyTables(database));
    for (const behaviour of [
      columnBehaviour,
      saveBehaviour,
      searchBehaviour,
      nestedSearchBehaviour,
      storeBehaviour,
      entityBehaviour,
      mappedBehaviour,
    ]) {
      behaviour(() => database);
    }
  });
  stateStoreBehaviour(typeOrmDriver(database));
}
