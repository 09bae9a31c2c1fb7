import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { KindStore } from 'sealed-kinds/typeorm';
import type { Repository } from 'typeorm';
import { PullRequestStates } from '../states/pull-request-states';
import { PullRequest } from '../storage/pull-request.entity';

/** Moves pull requests, and keeps their histories. */
@Injectable()
export class PullRequestStore extends KindStore<typeof PullRequestStates, PullRequest> {
  constructor(@InjectRepository(PullRequest) rows: Repository<PullRequest>) {
    super(PullRequestStates, rows, 'state');
  }
}
