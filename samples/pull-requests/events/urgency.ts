import { MatchGroups } from 'sealed-kinds';
import { PullRequestEvents } from './pull-request-events';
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

/** Whether someone should hear of an event at once. Only `urgent` events send a notification. */
@MatchGroups(PullRequestEvents)
export class Urgency {
  static readonly urgent = [ReviewRequested, ReadyForReview, Assigned, ClosedOrMerged];
  static readonly routine = [
    Opened,
    Reopened,
    ConvertedToDraft,
    Synchronize,
    Edited,
    ReviewRequestRemoved,
    Unassigned,
    Labeled,
    Unlabeled,
    Locked,
    Unlocked,
    UnknownAction,
  ];
}
