import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'It was merged, or closed without a merge' })
export class ClosedOrMerged extends PullRequestEvent {
  readonly action = 'closed';
}
