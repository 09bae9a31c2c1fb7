import { Type } from 'class-transformer';
import { IsDate } from 'class-validator';
import { make, Variant } from 'sealed-kinds';
import { Closed } from './closed';
import { Open } from './open';
import { PullRequestState } from './pull-request-state';

// The states import one another. That is safe, because the table is a function and is read only by `seal`.
@Variant(PullRequestState, {
  initial: true,
  transitions: () => ({ open: Draft, markReady: Open, close: Closed }),
})
export class Draft extends PullRequestState {
  readonly type = 'draft';

  @Type(() => Date)
  @IsDate()
  readonly draftSince!: Date;

  /** Another event may have overtaken `opened`, and then there is nothing left to do. */
  open(): Draft {
    return this;
  }

  markReady(at: Date): Open {
    return make(Open, { readySince: at });
  }

  close(closedAt: Date, closedBy: string | null): Closed {
    return make(Closed, { closedAt, closedBy });
  }
}
