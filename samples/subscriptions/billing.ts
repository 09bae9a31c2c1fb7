import { Injectable } from '@nestjs/common';
import { AfterMove, Effects, type Move } from 'sealed-kinds';
import { KindResolver } from 'sealed-kinds/nest';
import { EntityManager } from 'typeorm';
import { Providers } from './providers';
import { Charging, inSeconds, type Subscription, Subscriptions, Trialing } from './states';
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
    const isPaid = await collector.collect(move.after.plan.price, move.after.paymentMethod, move.id);
    await (isPaid ? move.send('succeed', inSeconds(move.after.plan.periodSeconds)) : move.send('fail'));
  }

  @AfterMove({ event: 'remind', to: Trialing })
  async remind(move: Move<Subscription, Trialing>): Promise<void> {
    if (await move.isCurrent()) console.log(`    mail: The trial ${move.rowId} ends soon.`);
  }
}
