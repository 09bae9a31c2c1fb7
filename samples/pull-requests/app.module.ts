import { type DynamicModule, type MiddlewareConsumer, Module, type NestModule } from '@nestjs/common';
import { KindModule } from 'sealed-kinds/nest';
import { DeliveryWorker } from './intake/delivery-worker';
import { DirectIntake, Intake } from './intake/intake';
import { QueuedIntake } from './intake/queued-intake';
import { Settings } from './settings';
import { StorageModule } from './storage/storage.module';
import { TrackingModule } from './tracking/tracking.module';
import { GitHubMiddleware } from './webhooks/github.middleware';
import { WebhooksController } from './webhooks/webhooks.controller';

@Module({
  // `forRoot` installs the pipe, the encoding of responses, and the filter that answers a `TransitionError` with 409.
  imports: [KindModule.forRoot({ whitelist: true, transform: true }), StorageModule, TrackingModule],
  controllers: [WebhooksController],
})
export class AppModule implements NestModule {
  static with(settings: Settings): DynamicModule {
    const intake = settings.REDIS_URL
      ? [{ provide: Intake, useClass: QueuedIntake }, DeliveryWorker]
      : [{ provide: Intake, useClass: DirectIntake }];
    return {
      module: AppModule,
      global: true,
      providers: [{ provide: Settings, useValue: settings }, ...intake],
      exports: [Settings],
    };
  }

  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(GitHubMiddleware).forRoutes(WebhooksController);
  }
}
