import { Logger, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { NotifiersModule } from '../notifiers/notifiers.module';
import { NoticeRow } from '../storage/entities';
import { Announcer } from './announcer';
import { Courier } from './courier';
import { Headlines } from './headlines';
import { NoticeStore } from './notice-store';

function createJobs(): PgBossJobs {
  const logger = new Logger('Notices');
  // The wait doubles until it is about half a day, so these retries last for more than a year.
  return new PgBossJobs({ retries: 1000, onError: (error) => logger.warn(error.message) });
}

@Module({
  imports: [TypeOrmModule.forFeature([NoticeRow]), NotifiersModule],
  providers: [{ provide: PgBossJobs, useFactory: createJobs }, NoticeStore, Announcer, Headlines, Courier],
  exports: [Announcer],
})
export class NoticesModule {}
