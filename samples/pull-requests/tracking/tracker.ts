import { Injectable } from '@nestjs/common';
import {
  DataSource,
  type EntityManager,
  type EntityTarget,
  type ObjectLiteral,
  type QueryDeepPartialEntity,
} from 'typeorm';
import type { AnyEvent } from '../events/pull-request-events';
import { Announcer } from '../notices/announcer';
import { type AnyState, PullRequestStates } from '../states/pull-request-states';
import { Delivery, PullRequest, Sighting } from '../storage/entities';
import type { Receipt } from './dtos';
import { latestState } from './latest-state';
import { moveTo, PullRequestStore } from './pull-request-store';
import { type Seen, seenIn, seenInRow } from './sightings';

/** Applies deliveries to the stored pull requests, in any order. */
@Injectable()
export class Tracker {
  constructor(
    private readonly database: DataSource,
    private readonly states: PullRequestStore,
    private readonly announcer: Announcer,
  ) {}

  /**
   * Applies a delivery unless its id has been applied before.
   *
   * @throws With `mayRefuse`, a `TransitionError` for a delivery that no order could explain. Then nothing is stored.
   */
  apply(deliveryId: string, event: AnyEvent, { mayRefuse }: { mayRefuse: boolean }): Promise<Receipt> {
    return this.database.transaction<Receipt>('READ COMMITTED', async (manager) => {
      // A repeat that comes while the first is under way waits here, until that one commits or rolls back.
      if (!(await insertIfNew(manager, Delivery, { id: deliveryId }))) return { outcome: 'duplicate' };
      const change = await this.track(manager, event, seenIn(deliveryId, event), mayRefuse);
      await this.announcer.announce(manager, deliveryId, event);
      return { outcome: 'applied', ...change };
    });
  }

  private async track(
    manager: EntityManager,
    { repository, number, pull_request: snapshot }: AnyEvent,
    seen: Seen,
    mayRefuse: boolean,
  ): Promise<Omit<Receipt, 'outcome'>> {
    const key = { repositoryId: String(repository.id), number };
    const details = { repository: repository.full_name, title: snapshot.title, updatedAt: seen.at };
    const isNew = await insertIfNew(manager, PullRequest, { ...key, ...details, state: seen.state });
    const row = await manager.findOneOrFail(PullRequest, { where: key, lock: { mode: 'for_no_key_update' } });
    const earlier = isNew ? [] : await this.sightingsOf(manager, row);
    await manager.insert(Sighting, { ...seen, pullRequestId: row.id });
    if (isNew) return { after: row.state.type };

    // The state machine has no way out of a merge, so it refuses such a goal.
    const goal = mayRefuse && reopensMerged(row, seen) ? seen.state : latestState(seen, ...earlier);
    await this.reach(manager, row, goal, seen);
    if (hasLatestDetails(row, seen, earlier)) await manager.update(PullRequest, row.id, details);
    return { before: row.state.type, after: goal.type };
  }

  /** Adds a sighting for a state that an earlier version of the service has written, even during a deploy. */
  private async sightingsOf(manager: EntityManager, { id, state }: PullRequest): Promise<Seen[]> {
    const sightings = await manager.findBy(Sighting, { pullRequestId: id });
    const [first, ...others] = sightings;
    if (first && PullRequestStates.equals(state, latestState(first, ...others))) return sightings;
    return [...sightings, await manager.save(Sighting, { ...seenInRow(state), pullRequestId: id })];
  }

  private async reach(manager: EntityManager, { id, state }: PullRequest, goal: AnyState, seen: Seen): Promise<void> {
    const states = this.states.within(manager);
    const reached = await moveTo(states, id, state, goal);
    if (seen.action === 'opened' && PullRequestStates.can(reached, 'open')) await states.send(id, 'open');
    // A late delivery can tell when the present state began, or who closed it. That is no move.
    if (!PullRequestStates.equals(reached, goal)) await manager.update(PullRequest, id, { state: goal });
  }
}

function reopensMerged(row: PullRequest, { action, at }: Seen): boolean {
  return row.state.type === 'merged' && action === 'reopened' && at > row.updatedAt;
}

/** A late delivery must not bring an old title back. In a tie, `edited` wins, and otherwise the last to arrive. */
function hasLatestDetails({ updatedAt }: PullRequest, seen: Seen, earlier: readonly Seen[]): boolean {
  const isTiedEdit = ({ action, at }: Seen): boolean => action === 'edited' && at.getTime() === seen.at.getTime();
  return seen.at >= updatedAt && (isTiedEdit(seen) || !earlier.some(isTiedEdit));
}

/** Inserts a row unless one with its unique key exists, and says whether it did. */
async function insertIfNew<Row extends ObjectLiteral>(
  manager: EntityManager,
  entity: EntityTarget<Row>,
  row: QueryDeepPartialEntity<Row>,
): Promise<boolean> {
  const insert = manager.createQueryBuilder().insert().into(entity).values(row).orIgnore();
  const { raw } = await insert.returning('1').updateEntity(false).execute();
  return raw.length > 0;
}
