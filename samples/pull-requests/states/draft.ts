import { Type } from 'class-transformer';
import { IsDate } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Closed } from './closed';
import { Open } from './open';
import { PullRequestState } from './pull-request-state';

// The states import one another. That is safe, because the table is a function and is read only by `seal`.
@Variant(PullRequestState, {
  initial: true,
  transitions: () => ({ open: Draft, markReady: Open, close: Closed }),
  create: ({ draftSince }) => new Draft(draftSince),
})
export class Draft extends PullRequestState {
  readonly type = 'draft';

  @Type(() => Date)
  @IsDate()
  readonly draftSince: Date;

  constructor(draftSince: Date) {
    super();
    this.draftSince = draftSince;
  }

  /** Another event may have overtaken `opened`, and then there is nothing left to do. */
  open(): Draft {
    return this;
  }

  markReady(at: Date): Open {
    return new Open(at);
  }

  close(at: Date, by: string): Closed {
    return new Closed(at, by);
  }
}
