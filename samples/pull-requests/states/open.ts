import { Type } from 'class-transformer';
import { IsDate } from 'class-validator';
import { Variant } from 'sealed-kinds';
import { Closed } from './closed';
import { Draft } from './draft';
import { Merged } from './merged';
import { PullRequestState } from './pull-request-state';

@Variant(PullRequestState, {
  initial: true,
  transitions: () => ({ open: Open, convertToDraft: Draft, close: Closed, merge: Merged }),
  create: ({ readySince }) => new Open(readySince),
})
export class Open extends PullRequestState {
  readonly type = 'open';

  @Type(() => Date)
  @IsDate()
  readonly readySince: Date;

  constructor(readySince: Date) {
    super();
    this.readySince = readySince;
  }

  /** Another event may have overtaken `opened`, and then there is nothing left to do. */
  open(): Open {
    return this;
  }

  convertToDraft(at: Date): Draft {
    return new Draft(at);
  }

  close(at: Date, by: string): Closed {
    return new Closed(at, by);
  }

  merge(at: Date, by: string, headSha: string): Merged {
    return new Merged(at, by, headSha);
  }
}
