import { Injectable } from '@nestjs/common';
import type { PullRequestEvent } from '../events/pull-request-event';
import type { Receipt } from '../tracking/receipt';
import { Tracker } from '../tracking/tracker';
import type { Intake } from './intake';

/** Applies each delivery while its sender waits. */
@Injectable()
export class DirectIntake implements Intake {
  constructor(private readonly tracker: Tracker) {}

  accept(deliveryId: string, event: PullRequestEvent): Promise<Receipt> {
    return this.tracker.apply(deliveryId, event);
  }
}
