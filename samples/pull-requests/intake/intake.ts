import { Injectable } from '@nestjs/common';
import type { AnyEvent } from '../events/pull-request-events';
import type { Receipt } from '../tracking/dtos';
import { Tracker } from '../tracking/tracker';

/** Takes deliveries in. An abstract class, so that it is also the token to inject. */
export abstract class Intake {
  /** Resolves only once the delivery is stored or queued. */
  abstract accept(deliveryId: string, event: AnyEvent): Promise<Receipt>;
}

/** Applies each delivery while its sender waits. */
@Injectable()
export class DirectIntake implements Intake {
  constructor(private readonly tracker: Tracker) {}

  accept(deliveryId: string, event: AnyEvent): Promise<Receipt> {
    return this.tracker.apply(deliveryId, event, { mayRefuse: true });
  }
}
