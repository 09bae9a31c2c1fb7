import type { Of } from 'sealed-kinds';
import type { PullRequestEvent } from '../events/pull-request-event';
import { Closed } from '../states/closed';
import { Draft } from '../states/draft';
import { Merged } from '../states/merged';
import { Open } from '../states/open';
import type { PullRequestStates } from '../states/pull-request-states';

/**
 * The state of a pull request that we hear of for the first time. That need not be at `opened`: it may be older than
 * the webhook, or a later delivery may come first.
 */
export function firstState({ action, sender, pull_request: snapshot }: PullRequestEvent): Of<typeof PullRequestStates> {
  const at = snapshot.updated_at;
  const closer = action === 'closed' ? sender.login : null;
  if (snapshot.merged)
    return new Merged(snapshot.merged_at ?? at, snapshot.merged_by?.login ?? closer, snapshot.head.sha);
  if (snapshot.state === 'closed') return new Closed(snapshot.closed_at ?? at, closer);
  return snapshot.draft ? new Draft(at) : new Open(at);
}
