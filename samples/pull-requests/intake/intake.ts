import type { AnyEvent } from '../events/pull-request-events';
import type { Receipt } from '../tracking/receipt';

/** Takes deliveries in. An abstract class, so that it is also the token to inject. */
export abstract class Intake {
  /** Resolves only once the delivery is stored or queued. */
  abstract accept(deliveryId: string, event: AnyEvent): Promise<Receipt>;
}
