import { Injectable } from '@nestjs/common';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { CreateMovesTable, KindColumn, KindStore } from 'sealed-kinds/typeorm';
import { Column, DataSource, type DataSourceOptions, Entity, PrimaryColumn, type QueryRunner } from 'typeorm';
import { EmbeddedPool } from '../shared/embedded-pool';
import { Provider, Providers } from './providers';
import { Subscription, Subscriptions } from './states';

@Entity('tenants')
export class TenantRow {
  @PrimaryColumn('uuid') id!: string;
  @KindColumn(() => Providers) provider!: Provider;
}

@Entity('subscriptions')
export class SubscriptionRow {
  @PrimaryColumn('uuid') id!: string;
  @Column('uuid', { name: 'tenant_id' }) tenantId!: string;
  @KindColumn(() => Subscriptions) state!: Subscription;
}

@Injectable()
export class SubscriptionStore extends KindStore<typeof Subscriptions, SubscriptionRow> {
  constructor(database: DataSource, jobs: PgBossJobs) {
    super(Subscriptions, database.getRepository(SubscriptionRow), 'state', { jobs });
  }
}

class CreateSubscriptions1800000000000 {
  async up(sql: QueryRunner): Promise<void> {
    await sql.query('CREATE TABLE tenants (id uuid PRIMARY KEY, provider jsonb NOT NULL)');
    await sql.query('CREATE TABLE subscriptions (id uuid PRIMARY KEY, tenant_id uuid NOT NULL, state jsonb NOT NULL)');
  }
  down = (sql: QueryRunner): Promise<void> => sql.query('DROP TABLE subscriptions, tenants');
}

/** PostgreSQL where there is a URL, else the embedded one, in memory. */
export const databaseOptions = (url: string | undefined): DataSourceOptions => ({
  type: 'postgres',
  entities: [TenantRow, SubscriptionRow],
  migrations: [CreateMovesTable, CreateSubscriptions1800000000000],
  installExtensions: false,
  ...(url ? { url, connectTimeoutMS: 5000 } : { driver: { Pool: EmbeddedPool } }),
});
