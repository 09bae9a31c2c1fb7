import { type Of, seal } from 'sealed-kinds';
import { PullRequestEvent } from './pull-request-event';
import {
  Assigned,
  ClosedOrMerged,
  ConvertedToDraft,
  Edited,
  Labeled,
  Locked,
  Opened,
  ReadyForReview,
  Reopened,
  ReviewRequestRemoved,
  ReviewRequested,
  Synchronize,
  Unassigned,
  UnknownAction,
  Unlabeled,
  Unlocked,
} from './variants';

export const PullRequestEvents = seal(
  PullRequestEvent,
  {
    opened: Opened,
    closed: ClosedOrMerged,
    reopened: Reopened,
    converted_to_draft: ConvertedToDraft,
    ready_for_review: ReadyForReview,
    synchronize: Synchronize,
    edited: Edited,
    review_requested: ReviewRequested,
    review_request_removed: ReviewRequestRemoved,
    assigned: Assigned,
    unassigned: Unassigned,
    labeled: Labeled,
    unlabeled: Unlabeled,
    locked: Locked,
    unlocked: Unlocked,
    unknown: UnknownAction,
  },
  { discriminator: 'action' },
);

/** Any one of the events. */
export type AnyEvent = Of<typeof PullRequestEvents>;
