import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'Its title, text or base branch changed' })
export class Edited extends PullRequestEvent {
  readonly action = 'edited';
}
