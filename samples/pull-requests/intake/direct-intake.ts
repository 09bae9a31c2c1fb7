import { Injectable } from '@nestjs/common';
import type { AnyEvent } from '../events/pull-request-events';
import type { Receipt } from '../tracking/receipt';
import { Tracker } from '../tracking/tracker';
import type { Intake } from './intake';

/** Applies each delivery while its sender waits. */
@Injectable()
export class DirectIntake implements Intake {
  constructor(private readonly tracker: Tracker) {}

  accept(deliveryId: string, event: AnyEvent): Promise<Receipt> {
    return this.tracker.apply(deliveryId, event, { mayRefuse: true });
  }
}
