import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'It was opened again' })
export class Reopened extends PullRequestEvent {
  readonly action = 'reopened';
}
