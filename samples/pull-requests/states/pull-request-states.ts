import { type Of, seal } from 'sealed-kinds';
import { Closed } from './closed';
import { Draft } from './draft';
import { Merged } from './merged';
import { Open } from './open';
import { PullRequestState } from './pull-request-state';

export const PullRequestStates = seal(PullRequestState, { draft: Draft, open: Open, closed: Closed, merged: Merged });

/** Any one of the states. */
export type AnyState = Of<typeof PullRequestStates>;

/** When a state began, by GitHub's clock. */
export function since(state: AnyState): Date {
  return PullRequestStates.match(state, {
    draft: ({ draftSince }) => draftSince,
    open: ({ readySince }) => readySince,
    closed: ({ closedAt }) => closedAt,
    merged: ({ mergedAt }) => mergedAt,
  });
}
