import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'Its conversation was unlocked' })
export class Unlocked extends PullRequestEvent {
  readonly action = 'unlocked';
}
