import { CREATE_MOVES_TABLE } from 'sealed-kinds';
import { SqlStore } from 'sealed-kinds/postgres';
import { KindColumn, KindStore } from 'sealed-kinds/typeorm';
import { Column, DataSource, DeleteDateColumn, Entity, PrimaryColumn } from 'typeorm';
import { typeOrmDriver } from '../../integrations/typeorm/driver';
import type { Driver } from '../../moves/driver';
import { clients, sqlDriver, useClient } from '../postgres/clients';
import { TestDatabase } from '../support/services';
import { createTickets, type Ticket, TicketColumns, Tickets } from './tickets';

@Entity('tickets')
export class TicketRow {
  @PrimaryColumn('int') id!: number;
  @Column('text') tenant!: string;
  @DeleteDateColumn({ type: 'timestamptz' }) gone?: Date;
  @KindColumn(() => Tickets) state!: Ticket;
  @Column('text') status!: string;
  @Column('int') notes!: number;
  @Column('timestamptz') alarm!: Date;
}

/** A driver whose stores are on `tickets`, and a way to its database as the owner. */
export type Suite = (driver: Driver & { hasSoftDelete?: true }, database: TestDatabase) => void;

/** Runs suites on each client, and on both kinds of column. */
export function onEveryDriver(...suites: Suite[]): void {
  const run: Suite = (driver, database) => {
    beforeAll(() => database.query(`${createTickets()}; ${CREATE_MOVES_TABLE}`));
    beforeEach(() =>
      database.query(`TRUNCATE tickets, sealed_kinds_moves; INSERT INTO tickets VALUES (1, 'north'), (2, 'south')`),
    );
    for (const suite of suites) suite(driver, database);
  };

  const libraries = Object.keys(clients).map((library) => [library, 'jsonb']);
  describe.each([...libraries, [libraries[0]![0]!, 'columns']])('SqlStore on %s, in %s', (library, held) => {
    const database = new TestDatabase();
    const isMapped = held === 'columns';
    const place = isMapped ? { columns: TicketColumns } : { column: 'state' };
    const storeOn = (kind: any, client: any, options: any) =>
      new SqlStore(kind, client, { table: 'tickets', name: 'tickets.state', ...place, ...options });
    run({ ...sqlDriver(useClient(library, database), storeOn), isMapped }, database);
  });

  describe.each(['jsonb', 'columns'])('KindStore, in %s', (held) => {
    const database = new TestDatabase();
    const source = new DataSource({ type: 'postgres', url: database.url, entities: [TicketRow] });
    beforeAll(() => database.create().then(() => source.initialize()));
    afterAll(() => source.destroy().finally(() => database.drop()));
    const isMapped = held === 'columns';
    const store = (kind: any, options: any) =>
      new KindStore<any, any>(kind, source.getRepository(TicketRow), isMapped ? TicketColumns : 'state', {
        name: 'tickets.state',
        ...options,
      });
    run({ ...typeOrmDriver(source), store, isMapped, hasSoftDelete: true }, database);
  });
}

/** The events of a row's moves, each with the day on which it happened. */
export async function diaryOf(store: any, id = 1): Promise<string[]> {
  const moves = await store.moves(id);
  return moves.map(({ event, at }: any) => `${event ?? 'start'} ${(at - Date.UTC(2030, 0)) / 86_400_000}`);
}
