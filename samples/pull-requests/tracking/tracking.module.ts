import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { NoticesModule } from '../notices/notices.module';
import { PullRequest } from '../storage/entities';
import { PullRequestStore } from './pull-request-store';
import { PullRequestsController } from './pull-requests.controller';
import { Tracker } from './tracker';

@Module({
  imports: [TypeOrmModule.forFeature([PullRequest]), NoticesModule],
  controllers: [PullRequestsController],
  providers: [PullRequestStore, Tracker],
  exports: [Tracker],
})
export class TrackingModule {}
