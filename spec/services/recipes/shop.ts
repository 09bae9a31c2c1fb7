import type { INestApplication, ModuleMetadata } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { TypeOrmModule } from '@nestjs/typeorm';
import { KindModule } from 'sealed-kinds/nest';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { CreateMovesTable } from 'sealed-kinds/typeorm';
import { DataSource } from 'typeorm';
import { TestDatabase } from '../support/services';
import { load } from './load';

export const DAY = 86_400_000;

/** A Nest application around the recipes' orders, on a database of its own, for the tests of one file. */
export class Shop<Jobs> {
  readonly database = new TestDatabase();
  app!: INestApplication;
  orders: any;

  constructor(
    readonly jobs: Jobs,
    { imports = [], providers = [], controllers = [] }: ModuleMetadata = {},
  ) {
    const { OrderRow, OrderStore, Reminders } = load('store');
    const tables = { entities: [OrderRow], synchronize: true, migrations: [CreateMovesTable], migrationsRun: true };
    const storage = TypeOrmModule.forRoot({ type: 'postgres', url: this.database.url, ...tables });
    beforeAll(async () => {
      await this.database.create();
      const module = await Test.createTestingModule({
        imports: [KindModule.forRoot(), storage, ...imports],
        providers: [OrderStore, Reminders, { provide: PgBossJobs, useValue: jobs }, ...providers],
        controllers,
      }).compile();
      this.app = await module.createNestApplication({ logger: false }).init();
      this.orders = this.app.get(OrderStore);
    });
    afterAll(async () => {
      await this.app?.close();
      await this.database.drop();
    });
  }

  /** Adds a draft, and gives its id. */
  open(tenantId = 'north'): Promise<number> {
    return this.app.get(DataSource).transaction((transaction) => this.orders.open(transaction, tenantId));
  }

  async tagOf(id: number): Promise<string> {
    return (await this.orders.stateOf(id)).type;
  }
}
