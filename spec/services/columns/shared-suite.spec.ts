import { SqlStore } from 'sealed-kinds/postgres';
import { KindStore } from 'sealed-kinds/typeorm';
import { Column, DataSource, Entity, PrimaryColumn } from 'typeorm';
import { typeOrmDriver } from '../../integrations/typeorm/driver';
import { type Driver, stateStoreBehaviour } from '../../moves/behaviour';
import { columnsOf, CREATE_MAPPED_MACHINES } from '../../moves/mapped-machines';
import { poolBehaviour } from '../../moves/pool-behaviour';
import { sqlDriver, useClient, clients } from '../postgres/clients';
import { TestDatabase } from '../support/services';

// The suites pin the name under which jobs are kept.
const name = 'machines.state';

describe.each(Object.keys(clients))('SqlStore with a mapping, on %s', (library) => {
  const database = new TestDatabase();
  const connected = useClient(library, database);
  beforeAll(() => database.query(CREATE_MAPPED_MACHINES));

  const driver: Driver = {
    ...sqlDriver(
      connected,
      (kind, client, options) =>
        new SqlStore(kind, client, { table: 'machines', columns: columnsOf(kind), name, ...options }),
    ),
    isMapped: true,
  };
  poolBehaviour(driver);
  stateStoreBehaviour(driver);
});

describe('KindStore with a mapping', () => {
  @Entity('machines')
  class Machine {
    @PrimaryColumn('int') id!: number;
    @Column('text', { update: false }) status!: string;
    @Column('int', { update: false }) cents!: number;
    @Column('text') reason!: string;
    @Column('boolean') pinned!: boolean;
    @Column('float8') watts!: number;
    @Column('jsonb') data!: object;
  }
  const server = new TestDatabase();
  const database = new DataSource({ type: 'postgres', url: server.url, entities: [Machine] });
  beforeAll(async () => {
    await server.create();
    await server.query(CREATE_MAPPED_MACHINES);
    await database.initialize();
  });
  afterAll(async () => {
    if (database.isInitialized) await database.destroy();
    await server.drop();
  });

  const driver: Driver = {
    ...typeOrmDriver(database),
    store: (kind, options) =>
      new KindStore(kind, database.getRepository(Machine), columnsOf(kind), { name, ...options }),
    isMapped: true,
  };
  poolBehaviour(driver);
  stateStoreBehaviour(driver);
});
