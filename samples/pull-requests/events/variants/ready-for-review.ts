import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'It is no longer a draft' })
export class ReadyForReview extends PullRequestEvent {
  readonly action = 'ready_for_review';
}
