import { Type } from 'class-transformer';
import { IsDate, IsOptional, IsString } from 'class-validator';
import { make, Variant } from 'sealed-kinds';
import { Draft } from './draft';
import { Open } from './open';
import { PullRequestState } from './pull-request-state';

@Variant(PullRequestState, { transitions: () => ({ reopen: [Draft, Open] }) })
export class Closed extends PullRequestState {
  readonly type = 'closed';

  @Type(() => Date)
  @IsDate()
  readonly closedAt!: Date;

  /** Null unless the `closed` delivery has come, since no other names the account. */
  @IsOptional()
  @IsString()
  readonly closedBy!: string | null;

  reopen(at: Date, asDraft: boolean): Draft | Open {
    return asDraft ? make(Draft, { draftSince: at }) : make(Open, { readySince: at });
  }
}
