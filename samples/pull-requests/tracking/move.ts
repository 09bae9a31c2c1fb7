import type { Of } from 'sealed-kinds';
import type { KindStore } from 'sealed-kinds/typeorm';
import { PullRequestEvents } from '../events/pull-request-events';
import type { Topic } from '../events/topic';
import type { PullRequestStates } from '../states/pull-request-states';
import type { PullRequest } from '../storage/pull-request.entity';

type LifecycleEvent = InstanceType<(typeof Topic.lifecycle)[number]>;

/** Turns GitHub's event into one of the state machine's. `event` is narrowed, so only its own arms are needed. */
export function move(
  states: KindStore<typeof PullRequestStates, PullRequest>,
  id: string,
  event: LifecycleEvent,
): Promise<Of<typeof PullRequestStates>> {
  const { pull_request: snapshot, sender } = event;
  const at = snapshot.updated_at;
  return PullRequestEvents.match(event, {
    opened: () => states.send(id, 'open'),
    ready_for_review: () => states.send(id, 'markReady', at),
    converted_to_draft: () => states.send(id, 'convertToDraft', at),
    reopened: () => states.send(id, 'reopen', at, snapshot.draft === true),
    closed: () =>
      snapshot.merged
        ? states.send(id, 'merge', snapshot.merged_at ?? at, (snapshot.merged_by ?? sender).login, snapshot.head.sha)
        : states.send(id, 'close', snapshot.closed_at ?? at, sender.login),
  });
}
