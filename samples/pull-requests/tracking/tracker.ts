import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { KindStore } from 'sealed-kinds/typeorm';
import { type EntityManager, LessThanOrEqual, type Repository } from 'typeorm';
import type { PullRequestEvent } from '../events/pull-request-event';
import { PullRequestEvents } from '../events/pull-request-events';
import { Topic } from '../events/topic';
import { Announcer } from '../notifiers/announcer';
import { PullRequestStates } from '../states/pull-request-states';
import { Delivery } from '../storage/delivery.entity';
import { insertIfNew } from '../storage/insert-if-new';
import { PullRequest } from '../storage/pull-request.entity';
import { firstState } from './first-state';
import { move } from './move';
import type { Receipt } from './receipt';

/** Applies deliveries to the stored pull requests. */
@Injectable()
export class Tracker {
  private readonly states: KindStore<typeof PullRequestStates, PullRequest>;

  constructor(
    @InjectRepository(PullRequest) private readonly pullRequests: Repository<PullRequest>,
    private readonly announcer: Announcer,
  ) {
    this.states = new KindStore(PullRequestStates, pullRequests, 'state');
  }

  /**
   * Applies a delivery unless its id has been applied before.
   *
   * @throws A `TransitionError` where the state does not allow the event. Then nothing is stored, not even the id.
   */
  async apply(deliveryId: string, event: PullRequestEvent): Promise<Receipt> {
    const receipt = await this.pullRequests.manager.transaction<Receipt>('READ COMMITTED', async (manager) => {
      // A repeat that comes while the first is under way waits here, until that one commits or rolls back.
      if (!(await insertIfNew(manager, Delivery, { id: deliveryId }))) return { outcome: 'duplicate' };
      return { outcome: 'applied', ...(await this.track(manager, event)) };
    });
    if (receipt.outcome === 'applied') await this.announcer.announce(event);
    return receipt;
  }

  private async track(manager: EntityManager, event: PullRequestEvent): Promise<Omit<Receipt, 'outcome'>> {
    const { repository, number, pull_request: snapshot } = event;
    const key = { repositoryId: String(repository.id), number };
    const details = { repository: repository.full_name, title: snapshot.title, updatedAt: snapshot.updated_at };
    const first = firstState(event);
    if (await insertIfNew(manager, PullRequest, { ...key, ...details, state: first })) return { after: first.type };

    const { id, state } = await manager.findOneOrFail(PullRequest, { where: key, lock: { mode: 'for_no_key_update' } });
    const next = await PullRequestEvents.matchGroup(Topic, event, {
      lifecycle: (change) => move(this.states.within(manager), id, change),
      _: () => state,
    });
    // A late delivery must not bring an old title back.
    await manager.update(PullRequest, { id, updatedAt: LessThanOrEqual(details.updatedAt) }, details);
    return { before: state.type, after: next.type };
  }
}
