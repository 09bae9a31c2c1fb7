import { IsOptional, IsString } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Nested } from './field-decorators';
import { Account, Label, Team } from './payload';
import { PullRequestEvent } from './pull-request-event';

@Variant(PullRequestEvent, { description: 'It was created, as a draft or ready for review' })
export class Opened extends PullRequestEvent {
  readonly action = 'opened';
}

@Variant(PullRequestEvent, { description: 'It was merged, or closed without a merge' })
export class ClosedOrMerged extends PullRequestEvent {
  readonly action = 'closed';
}

@Variant(PullRequestEvent, { description: 'It was opened again' })
export class Reopened extends PullRequestEvent {
  readonly action = 'reopened';
}

@Variant(PullRequestEvent, { description: 'It became a draft' })
export class ConvertedToDraft extends PullRequestEvent {
  readonly action = 'converted_to_draft';
}

@Variant(PullRequestEvent, { description: 'It is no longer a draft' })
export class ReadyForReview extends PullRequestEvent {
  readonly action = 'ready_for_review';
}

@Variant(PullRequestEvent, { description: 'Its branch has new commits' })
export class Synchronize extends PullRequestEvent {
  readonly action = 'synchronize';

  @IsString()
  readonly before!: string;

  @IsString()
  readonly after!: string;
}

@Variant(PullRequestEvent, { description: 'Its title, text or base branch changed' })
export class Edited extends PullRequestEvent {
  readonly action = 'edited';
}

/** A plain base class between the kind and two of its variants. A request goes to a person or to a team. */
abstract class ReviewRequestEvent extends PullRequestEvent {
  /** Null where the account has been deleted. */
  @IsOptional()
  @Nested(Account)
  readonly requested_reviewer?: Account | null;

  @IsOptional()
  @Nested(Team)
  readonly requested_team?: Team;

  get reviewer(): string {
    return this.requested_reviewer?.login ?? this.requested_team?.slug ?? 'someone';
  }
}

@Variant(PullRequestEvent, { description: 'Someone was asked to review it' })
export class ReviewRequested extends ReviewRequestEvent {
  readonly action = 'review_requested';
}

@Variant(PullRequestEvent, { description: 'A request for a review was withdrawn' })
export class ReviewRequestRemoved extends ReviewRequestEvent {
  readonly action = 'review_request_removed';
}

@Variant(PullRequestEvent, { description: 'It was assigned to someone' })
export class Assigned extends PullRequestEvent {
  readonly action = 'assigned';

  @IsOptional()
  @Nested(Account)
  readonly assignee?: Account | null;
}

@Variant(PullRequestEvent, { description: 'An assignee was removed' })
export class Unassigned extends PullRequestEvent {
  readonly action = 'unassigned';

  @IsOptional()
  @Nested(Account)
  readonly assignee?: Account | null;
}

@Variant(PullRequestEvent, { description: 'It got a label' })
export class Labeled extends PullRequestEvent {
  readonly action = 'labeled';

  @IsOptional()
  @Nested(Label)
  readonly label?: Label;
}

@Variant(PullRequestEvent, { description: 'It lost a label' })
export class Unlabeled extends PullRequestEvent {
  readonly action = 'unlabeled';

  @IsOptional()
  @Nested(Label)
  readonly label?: Label;
}

@Variant(PullRequestEvent, { description: 'Its conversation was locked' })
export class Locked extends PullRequestEvent {
  readonly action = 'locked';
}

@Variant(PullRequestEvent, { description: 'Its conversation was unlocked' })
export class Unlocked extends PullRequestEvent {
  readonly action = 'unlocked';
}

/** GitHub adds actions from time to time. `PullRequestEvents.rawTagOf` gives the one that came in. */
@Variant(PullRequestEvent, { fallback: true, description: 'Any other action' })
export class UnknownAction extends PullRequestEvent {
  readonly action = 'unknown';
}
