import type { Of } from 'sealed-kinds';
import { KindColumn } from 'sealed-kinds/typeorm';
import { Column, Entity, Index, PrimaryGeneratedColumn, Unique } from 'typeorm';
import { PullRequestStates } from '../states/pull-request-states';
import { PullRequestMove } from './pull-request-move.entity';

@Entity('pull_requests')
@Unique('pull_requests_number', ['repositoryId', 'number'])
// TypeORM cannot declare an index on an expression. The migration makes it, and this keeps generated ones from dropping it.
@Index('pull_requests_state', { synchronize: false })
export class PullRequest {
  @PrimaryGeneratedColumn({ type: 'bigint' })
  id!: string;

  @Column('bigint', { name: 'repository_id' })
  repositoryId!: string;

  @Column('integer')
  number!: number;

  @Column('text')
  repository!: string;

  @Column('text')
  title!: string;

  /** GitHub's time for the snapshot that the repository's name and the title come from. */
  @Column('timestamptz', { name: 'updated_at' })
  updatedAt!: Date;

  @KindColumn(() => PullRequestStates, { history: () => PullRequestMove })
  state!: Of<typeof PullRequestStates>;
}
