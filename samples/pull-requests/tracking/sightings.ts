import { make } from 'sealed-kinds';
import { type AnyEvent, PullRequestEvents } from '../events/pull-request-events';
import { Topic } from '../events/topic';
import { Closed } from '../states/closed';
import { Draft } from '../states/draft';
import { Merged } from '../states/merged';
import { Open } from '../states/open';
import { since, type AnyState } from '../states/pull-request-states';
import type { Sighting } from '../storage/sighting.entity';

/** A sighting, stored or not. */
export type Seen = Omit<Sighting, 'id' | 'pullRequestId'>;

/** What a delivery shows of its pull request. Every payload carries the whole state, whatever its action. */
export function seenIn(deliveryId: string, event: AnyEvent): Seen {
  const { draft, updated_at: at } = event.pull_request;
  const isDraft =
    draft ??
    PullRequestEvents.matchGroup(Topic, event, {
      lifecycle: ({ action }) => action === 'converted_to_draft',
      _: () => null,
    });
  return { deliveryId, action: event.action, at, isDraft, state: stateIn(event, isDraft) };
}

/**
 * Stands for the deliveries behind a state that was stored without sightings. It is dated when that state began, and
 * not by the row's `updated_at`, which a delivery may have advanced that overtook the next change of state.
 */
export function seenInRow(state: AnyState): Seen {
  const isDraft = state instanceof Draft || (state instanceof Open ? false : null);
  return { deliveryId: null, action: null, at: since(state), isDraft, state };
}

/** An open pull request, as a draft or ready for review. */
export function openSince(at: Date, isDraft: boolean | null): Draft | Open {
  return isDraft ? make(Draft, { draftSince: at }) : make(Open, { readySince: at });
}

function stateIn({ action, sender, pull_request: snapshot }: AnyEvent, isDraft: boolean | null): AnyState {
  const at = snapshot.updated_at;
  const closedBy = action === 'closed' ? sender.login : null;
  if (snapshot.merged) {
    const mergedBy = snapshot.merged_by?.login ?? closedBy;
    return make(Merged, { mergedAt: snapshot.merged_at ?? at, mergedBy, headSha: snapshot.head.sha });
  }
  if (snapshot.state === 'closed') return make(Closed, { closedAt: snapshot.closed_at ?? at, closedBy });
  return openSince(at, isDraft);
}
