import type { DataSource } from 'typeorm';
import { stateStoreBehaviour } from '../../store/behaviour';
import { columnBehaviour } from './column-behaviour';
import { machineEntities, typeOrmDriver } from './driver';
import { entityBehaviour, unusualEntities } from './entity-behaviour';
import { emptyTables, entities } from './invoices';
import { saveBehaviour, savedEntities } from './save-behaviour';
import { Room, searchBehaviour } from './search-behaviour';
import { storeBehaviour } from './store-behaviour';

export const allEntities = [...entities, ...machineEntities, ...unusualEntities, ...savedEntities, Room];

/** All that the TypeORM integration does, on any PostgreSQL. */
export function typeOrmBehaviour(database: DataSource): void {
  describe('on entities', () => {
    beforeEach(() => emptyTables(database));
    for (const behaviour of [columnBehaviour, saveBehaviour, searchBehaviour, storeBehaviour, entityBehaviour]) {
      behaviour(() => database);
    }
  });
  stateStoreBehaviour(typeOrmDriver(database));
}
