import { parseArgs } from 'node:util';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { TypeOrmModule } from '@nestjs/typeorm';
import { KindModule } from 'sealed-kinds/nest';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { DataSource } from 'typeorm';
import { migrate } from '../shared/migrate';
import { Billing } from './billing';
import { BillingController } from './billing.controller';
import { serveGateway, tellStory } from './demo';
import { Gateway } from './providers';
import { databaseOptions, SubscriptionStore } from './storage';

const { PORT, DATABASE_URL, GATEWAY_URL } = process.env;
const openGateway = async (): Promise<Gateway> => new Gateway(GATEWAY_URL || (await serveGateway()));

@Module({ providers: [{ provide: Gateway, useFactory: openGateway }], exports: [Gateway] })
class GatewayModule {}

@Module({
  imports: [
    KindModule.forRoot({ whitelist: true, transform: true }),
    KindModule.forResolver({ imports: [GatewayModule] }),
    TypeOrmModule.forRoot({ ...databaseOptions(DATABASE_URL), retryAttempts: 3, retryDelay: 1000 }),
  ],
  controllers: [BillingController],
  providers: [SubscriptionStore, PgBossJobs, Billing],
})
class AppModule {}

async function main(): Promise<void> {
  const { values: flags } = parseArgs({ options: { 'no-story': { type: 'boolean' } } });
  const app = await NestFactory.create(AppModule, { abortOnError: false, logger: ['fatal', 'error', 'warn'] });
  await migrate(app.get(DataSource), 'subscriptions migrations');
  const about = new DocumentBuilder().setTitle('Subscriptions').build();
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, about));
  await app.enableShutdownHooks().listen(Number(PORT || 3000), '127.0.0.1');
  const url = await app.getUrl();
  console.log(`Listening on ${url}, with Swagger UI at ${url}/docs`);
  // The story makes charges, so it is told only against the sample's own gateway.
  if (!flags['no-story'] && !GATEWAY_URL) await tellStory(url);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
