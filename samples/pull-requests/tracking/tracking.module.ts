import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { NotifiersModule } from '../notifiers/notifiers.module';
import { PullRequest } from '../storage/pull-request.entity';
import { PullRequestsController } from './pull-requests.controller';
import { Tracker } from './tracker';

@Module({
  imports: [TypeOrmModule.forFeature([PullRequest]), NotifiersModule],
  controllers: [PullRequestsController],
  providers: [Tracker],
  exports: [Tracker],
})
export class TrackingModule {}
