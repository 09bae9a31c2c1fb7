import type { Of, TagOf } from 'sealed-kinds';
import { KindColumn } from 'sealed-kinds/typeorm';
import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { PullRequestEvents } from '../events/pull-request-events';
import { PullRequestStates } from '../states/pull-request-states';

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
