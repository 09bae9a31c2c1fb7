import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'It was created, as a draft or ready for review' })
export class Opened extends PullRequestEvent {
  readonly action = 'opened';
}
