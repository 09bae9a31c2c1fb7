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
  ReviewRequested,
  ReviewRequestRemoved,
  Synchronize,
  Unassigned,
  UnknownAction,
  Unlabeled,
  Unlocked,
} from './variants';

/** What an event is about. Only `lifecycle` events change a pull request's state on GitHub. */
@MatchGroups(PullRequestEvents)
export class Topic {
  static readonly lifecycle = [Opened, ClosedOrMerged, Reopened, ConvertedToDraft, ReadyForReview];
  static readonly content = [Synchronize, Edited];
  static readonly review = [ReviewRequested, ReviewRequestRemoved];
  static readonly triage = [Assigned, Unassigned, Labeled, Unlabeled, Locked, Unlocked];
  static readonly other = [UnknownAction];
}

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
