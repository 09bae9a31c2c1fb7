import { IsOptional } from 'class-validator';
import { Account } from '../payload/account';
import { Nested } from '../payload/nested';
import { Team } from '../payload/team';
import { PullRequestEvent } from '../pull-request-event';

/** A plain base class between the kind and two of its variants. A request goes to a person or to a team. */
export abstract class ReviewRequestEvent extends PullRequestEvent {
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
