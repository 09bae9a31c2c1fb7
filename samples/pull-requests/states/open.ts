import { Type } from 'class-transformer';
import { IsDate } from 'class-validator';
import { make, Variant } from 'sealed-kinds';
import { Closed } from './closed';
import { Draft } from './draft';
import { Merged } from './merged';
import { PullRequestState } from './pull-request-state';

@Variant(PullRequestState, {
  initial: true,
  transitions: () => ({ open: Open, convertToDraft: Draft, close: Closed, merge: Merged }),
})
export class Open extends PullRequestState {
  readonly type = 'open';

  @Type(() => Date)
  @IsDate()
  readonly readySince!: Date;

  /** Another event may have overtaken `opened`, and then there is nothing left to do. */
  open(): Open {
    return this;
  }

  convertToDraft(at: Date): Draft {
    return make(Draft, { draftSince: at });
  }

  close(closedAt: Date, closedBy: string | null): Closed {
    return make(Closed, { closedAt, closedBy });
  }

  merge(mergedAt: Date, mergedBy: string | null, headSha: string): Merged {
    return make(Merged, { mergedAt, mergedBy, headSha });
  }
}
