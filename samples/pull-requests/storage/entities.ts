import type { Of, TagOf } from 'sealed-kinds';
import { KindColumn, TransitionRecord } from 'sealed-kinds/typeorm';
import { Column, CreateDateColumn, Entity, Index, PrimaryColumn, PrimaryGeneratedColumn, Unique } from 'typeorm';
import type { PullRequestEvents } from '../events/pull-request-events';
import { NoticeStates } from '../notices/notice-states';
import { PullRequestStates } from '../states/pull-request-states';

/** The history of `PullRequest.state`. */
@Entity('pull_request_moves')
export class PullRequestMove extends TransitionRecord {}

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

/** A delivery that has been applied. It is written in the same transaction as its effects, so none is applied twice. */
@Entity('deliveries')
export class Delivery {
  /** Its `X-GitHub-Delivery` header. */
  @PrimaryColumn('text')
  id!: string;

  @CreateDateColumn({ type: 'timestamptz', name: 'applied_at' })
  appliedAt!: Date;
}

/** What one delivery showed of a pull request. The pull request's state follows from all its sightings. */
@Entity('sightings')
export class Sighting {
  @PrimaryGeneratedColumn({ type: 'bigint' })
  id!: string;

  @Index('sightings_pull_request')
  @Column('bigint', { name: 'pull_request_id' })
  pullRequestId!: string;

  /** Null, like `action`, for a state that was found in the row and that no sighting explained. */
  @Column('text', { name: 'delivery_id', nullable: true })
  deliveryId!: string | null;

  @Column('text', { nullable: true })
  action!: TagOf<typeof PullRequestEvents> | null;

  /** The payload's `updated_at`. */
  @Column('timestamptz')
  at!: Date;

  /** Null where the payload does not say. */
  @Column('boolean', { name: 'is_draft', nullable: true })
  isDraft!: boolean | null;

  @KindColumn(() => PullRequestStates)
  state!: Of<typeof PullRequestStates>;
}

/** The notice of one urgent delivery. It is a row of its own, since most urgent events move no pull request. */
@Entity('notices')
export class NoticeRow {
  @PrimaryGeneratedColumn({ type: 'bigint' })
  id!: string;

  @Column('text', { name: 'delivery_id' })
  deliveryId!: string;

  @KindColumn(() => NoticeStates)
  state!: Of<typeof NoticeStates>;
}
