import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { PgBossJobs } from 'sealed-kinds/pg-boss';
import { KindStore } from 'sealed-kinds/typeorm';
import type { Repository } from 'typeorm';
import { NoticeRow } from '../storage/entities';
import { NoticeStates } from './notice-states';

/** Moves notices, and writes the jobs that run `Courier`. */
@Injectable()
export class NoticeStore extends KindStore<typeof NoticeStates, NoticeRow> {
  constructor(@InjectRepository(NoticeRow) rows: Repository<NoticeRow>, jobs: PgBossJobs) {
    super(NoticeStates, rows, 'state', { jobs });
  }
}
