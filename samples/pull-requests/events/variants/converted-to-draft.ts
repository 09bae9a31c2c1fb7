import { Variant } from 'sealed-kinds';
import { PullRequestEvent } from '../pull-request-event';

@Variant(PullRequestEvent, { description: 'It became a draft' })
export class ConvertedToDraft extends PullRequestEvent {
  readonly action = 'converted_to_draft';
}
