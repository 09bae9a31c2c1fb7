/** @jest-environment ./spec/integrations/typeorm/pglite-environment.cjs */
import { KindColumn, KindStore } from 'sealed-kinds/typeorm';
import { DataSource, Entity, PrimaryColumn } from 'typeorm';
import { EmbeddedPool } from '../../samples/shared/embedded-pool';
import { typeOrmDriver } from '../integrations/typeorm/driver';
import { orderBehaviour } from './order-behaviour';
import { Tallies, type Tally } from './tallies';

jest.mock('@electric-sql/pglite', () => (globalThis as any).pglite);

@Entity('machines')
class TallyRow {
  @PrimaryColumn('int') id!: number;
  @KindColumn(() => Tallies) state!: Tally;
}

// spec/services runs the same behaviour on a PostgreSQL server, with every other client.
const database = new DataSource({ type: 'postgres', driver: { Pool: EmbeddedPool }, entities: [TallyRow] });
beforeAll(() => database.initialize());
afterAll(() => database.destroy());

orderBehaviour({
  ...typeOrmDriver(database),
  store: (kind, options) => new KindStore<any, any>(kind, database.getRepository(TallyRow), 'state', options),
});
