import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { KindStore } from 'sealed-kinds/typeorm';
import type { Repository } from 'typeorm';
import { type AnyState, PullRequestStates, since } from '../states/pull-request-states';
import { PullRequest } from '../storage/entities';

/** Moves pull requests, and keeps their histories. */
@Injectable()
export class PullRequestStore extends KindStore<typeof PullRequestStates, PullRequest> {
  constructor(@InjectRepository(PullRequest) rows: Repository<PullRequest>) {
    super(PullRequestStates, rows, 'state');
  }
}

/**
 * Takes a pull request to the goal's variant by the shortest legal path. That has two moves where a merge has
 * overtaken `reopened` or `ready_for_review`.
 *
 * @throws A `TransitionError` where the pull request is merged and the goal is not.
 */
export async function moveTo(states: PullRequestStore, id: string, state: AnyState, goal: AnyState): Promise<AnyState> {
  if (state.type === goal.type) return state;
  const at = since(goal);
  const next = await (state.type === 'closed' || state.type === 'merged'
    ? states.send(id, 'reopen', at, goal.type === 'draft')
    : PullRequestStates.match(goal, {
        draft: () => states.send(id, 'convertToDraft', at),
        open: () => states.send(id, 'markReady', at),
        closed: ({ closedBy }) => states.send(id, 'close', at, closedBy),
        merged: ({ mergedBy, headSha }) =>
          state.type === 'draft' ? states.send(id, 'markReady', at) : states.send(id, 'merge', at, mergedBy, headSha),
      }));
  return moveTo(states, id, next, goal);
}
