import { Type } from 'class-transformer';
import { IsDate, IsOptional, IsString } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Draft } from './draft';
import { Open } from './open';
import { PullRequestState } from './pull-request-state';

@Variant(PullRequestState, {
  transitions: () => ({ reopen: [Draft, Open] }),
  create: ({ closedAt, closedBy }) => new Closed(closedAt, closedBy),
})
export class Closed extends PullRequestState {
  readonly type = 'closed';

  @Type(() => Date)
  @IsDate()
  readonly closedAt: Date;

  /** Null where the pull request was already closed when we first heard of it. */
  @IsOptional()
  @IsString()
  readonly closedBy: string | null;

  constructor(closedAt: Date, closedBy: string | null) {
    super();
    this.closedAt = closedAt;
    this.closedBy = closedBy;
  }

  reopen(at: Date, asDraft: boolean): Draft | Open {
    return asDraft ? new Draft(at) : new Open(at);
  }
}
