import { make } from 'sealed-kinds';
import { Topic } from '../events/groups';
import { type AnyEvent, PullRequestEvents } from '../events/pull-request-events';
import { type AnyState, Closed, Draft, Merged, Open, since } from '../states/pull-request-states';
import type { Sighting } from '../storage/entities';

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
 * A sighting for a state that was stored without any. It is dated when that state began, and not by the row's
 * `updated_at`: a later delivery may have advanced that before the next change of state arrived.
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
