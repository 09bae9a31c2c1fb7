import { Injectable } from '@nestjs/common';
import { make } from 'sealed-kinds';
import type { EntityManager } from 'typeorm';
import { Urgency } from '../events/groups';
import type { PullRequestEvent } from '../events/pull-request-event';
import { PullRequestEvents } from '../events/pull-request-events';
import { NoticeRow } from '../storage/entities';
import { Headlines } from './headlines';
import { Pending } from './notice-states';
import { NoticeStore } from './notice-store';

/** Writes a notice for each urgent event, which `Courier` sends later. */
@Injectable()
export class Announcer {
  constructor(
    private readonly notices: NoticeStore,
    private readonly headlines: Headlines,
  ) {}

  /** Joins the delivery's transaction, so the notice and its job exist exactly when the delivery does. */
  async announce(manager: EntityManager, deliveryId: string, event: PullRequestEvent): Promise<void> {
    if (PullRequestEvents.groupOf(Urgency, event) !== 'urgent') return;
    const { repository, number, action, pull_request: snapshot } = event;
    const text = `"${snapshot.title}" ${PullRequestEvents.dispatch(this.headlines, event)}`;
    const state = make(Pending, { notice: { repository: repository.full_name, number, action, text } });
    const { id } = await manager.save(NoticeRow, { deliveryId, state });
    await this.notices.within(manager).start(id);
  }
}
