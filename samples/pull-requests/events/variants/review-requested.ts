import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';
import { ReviewRequestEvent } from './review-request-event';

@Variant(PullRequestEvent, { description: 'Someone was asked to review it' })
export class ReviewRequested extends ReviewRequestEvent {
  readonly action = 'review_requested';
}
