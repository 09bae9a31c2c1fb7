import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

/** GitHub adds actions from time to time. `PullRequestEvents.rawTagOf` gives the one that came in. */
@Variant(PullRequestEvent, { fallback: true, description: 'Any other action' })
export class UnknownAction extends PullRequestEvent {
  readonly action = 'unknown';
}
