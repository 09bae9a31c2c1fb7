import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'Its conversation was locked' })
export class Locked extends PullRequestEvent {
  readonly action = 'locked';
}
