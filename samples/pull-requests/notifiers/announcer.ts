import { Injectable, Logger } from '@nestjs/common';
import type { PullRequestEvent } from '../events/pull-request-event';
import { PullRequestEvents } from '../events/pull-request-events';
import { Urgency } from '../events/urgency';
import { Headlines } from './headlines';
import { Notifier } from './notifier';

/** Tells of urgent events, through whichever notifier the settings picked. */
@Injectable()
export class Announcer {
  private readonly logger = new Logger(Announcer.name);

  constructor(
    private readonly notifier: Notifier,
    private readonly headlines: Headlines,
  ) {}

  /** Never rejects: the delivery is stored by now, and must be acknowledged whether or not anyone hears of it. */
  async announce(event: PullRequestEvent): Promise<void> {
    if (PullRequestEvents.groupOf(Urgency, event) !== 'urgent') return;
    const { repository, number, action, pull_request: snapshot } = event;
    const text = `"${snapshot.title}" ${PullRequestEvents.dispatch(this.headlines, event)}`;
    try {
      await this.notifier.notify({ repository: repository.full_name, number, action, text });
    } catch (error) {
      this.logger.warn(`The notice of ${action} on ${repository.full_name}#${number} was not sent. ${error}`);
    }
  }
}
