import { Injectable } from '@nestjs/common';
import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { KindResolver } from 'sealed-kinds/nest';
import { EntityManager } from 'typeorm';
import { inSeconds } from './plan';
import { Providers } from './providers';
import { Charging, type Subscription, Subscriptions } from './states';
import { SubscriptionRow, TenantRow } from './storage';

@Injectable()
@Effects(Subscriptions)
export class Billing {
  constructor(
    private readonly manager: EntityManager,
    private readonly resolver: KindResolver,
  ) {}

  /** After a crash this runs again with the same `move.id`, so the gateway takes the money once. */
  @AfterMove({ to: Charging })
  async charge(move: Move<Subscription, Charging>): Promise<void> {
    const { tenantId } = await this.manager.findOneByOrFail(SubscriptionRow, { id: move.rowId });
    const { provider } = await this.manager.findOneByOrFail(TenantRow, { id: tenantId });
    const collector = await this.resolver.resolve(Providers, provider);
    const { plan, paymentMethod } = move.after;
    const isPaid = await collector.collect(plan.price, paymentMethod, move.id);
    await (isPaid ? move.send('succeed', inSeconds(plan.periodSeconds)) : move.send('fail'));
  }
}
