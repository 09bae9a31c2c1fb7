import { Type } from 'class-transformer';
import { IsDate, IsOptional, IsString } from 'class-validator';
import { Kind, make, type Of, seal, Variant } from 'sealed-kinds';

/** Where a pull request stands. Each state has its own data, and its events are its methods. */
@Kind({ description: 'Where a pull request stands', toJSON: true })
export abstract class PullRequestState {
  abstract readonly type: string;
}

// `transitions` is a function that `seal` calls, so it can name states that are declared further down.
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

@Variant(PullRequestState, { final: true })
export class Merged extends PullRequestState {
  readonly type = 'merged';

  @Type(() => Date)
  @IsDate()
  readonly mergedAt!: Date;

  /** Null where GitHub did not say. */
  @IsOptional()
  @IsString()
  readonly mergedBy!: string | null;

  /** The last commit of the branch that was merged. */
  @IsString()
  readonly headSha!: string;
}

export const PullRequestStates = seal(PullRequestState, { draft: Draft, open: Open, closed: Closed, merged: Merged });

/** Any one of the states. */
export type AnyState = Of<typeof PullRequestStates>;

/** When a state began, by GitHub's clock. */
export function since(state: AnyState): Date {
  return PullRequestStates.match(state, {
    draft: ({ draftSince }) => draftSince,
    open: ({ readySince }) => readySince,
    closed: ({ closedAt }) => closedAt,
    merged: ({ mergedAt }) => mergedAt,
  });
}
