import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';
import { ReviewRequestEvent } from './review-request-event';

@Variant(PullRequestEvent, { description: 'A request for a review was withdrawn' })
export class ReviewRequestRemoved extends ReviewRequestEvent {
  readonly action = 'review_request_removed';
}
