import { Injectable } from '@nestjs/common';
import { Case, Matcher, Otherwise } from 'sealed-kinds';
import { PullRequestEvent } from '../events/pull-request-event';
import { PullRequestEvents } from '../events/pull-request-events';
import { Assigned, ClosedOrMerged, ReadyForReview, ReviewRequested } from '../events/variants';

/** Says what happened, in the words that follow a pull request's title. */
@Injectable()
@Matcher(PullRequestEvents)
export class Headlines {
  @Case(ReviewRequested)
  reviewRequested(event: ReviewRequested): string {
    return `awaits a review by ${event.reviewer}`;
  }

  @Case(ReadyForReview)
  ready(_event: ReadyForReview): string {
    return 'is ready for review';
  }

  @Case(Assigned)
  assigned(event: Assigned): string {
    return `is assigned to ${event.assignee?.login ?? 'someone'}`;
  }

  @Case(ClosedOrMerged)
  closed(event: ClosedOrMerged): string {
    return `was ${event.pull_request.merged ? 'merged' : 'closed'} by ${event.sender.login}`;
  }

  @Otherwise()
  other(event: PullRequestEvent): string {
    return `was changed by ${event.sender.login}`;
  }
}
