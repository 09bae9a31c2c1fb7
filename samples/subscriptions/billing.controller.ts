import { randomUUID } from 'node:crypto';
import { Body, Controller, Delete, Get, NotFoundException, Param, ParseUUIDPipe, Post, Put } from '@nestjs/common';
import { BadRequestException, Inject } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { ApiCreatedResponse, ApiOkResponse } from '@nestjs/swagger';
import { isUUID } from 'class-validator';
import { make } from 'sealed-kinds';
import { KindBody } from 'sealed-kinds/nest';
import { EntityManager } from 'typeorm';
import { Checkout, PaymentMethod, SignUp, SubscriptionView, TenantView } from './dtos';
import { Provider, Providers } from './providers';
import { Access, inSeconds, type Subscription, Subscriptions, Trialing } from './states';
import { SubscriptionRow, SubscriptionStore, TenantRow } from './storage';

const viewOf = (id: string, state: Subscription): SubscriptionView =>
  make(SubscriptionView, { id, access: Subscriptions.groupOf(Access, state), state });

/** Made for each request. Its headers are what an authenticating proxy would set. Without them, anything goes. */
@Controller()
export class BillingController {
  private readonly actsFor: (tenantId: string) => boolean;

  constructor(
    private readonly manager: EntityManager,
    private readonly store: SubscriptionStore,
    @Inject(REQUEST) request: { headers: Record<string, string> },
  ) {
    const { 'x-tenant-id': tenantId, 'x-role': role = 'owner' } = request.headers;
    if (tenantId !== undefined && !isUUID(tenantId)) throw new BadRequestException('x-tenant-id must be a UUID.');
    this.store = (tenantId ? store.where({ tenantId }) : store).as({ context: { role } });
    this.actsFor = (id) => !tenantId || tenantId.toLowerCase() === id.toLowerCase();
  }

  @Post('tenants')
  @ApiCreatedResponse({ type: TenantView })
  addTenant(@KindBody(Providers) provider: Provider): Promise<TenantView> {
    return this.manager.save(TenantRow, { id: randomUUID(), provider });
  }

  @Post('subscriptions')
  @ApiCreatedResponse({ type: SubscriptionView })
  signUp(@Body() { tenantId, plan }: SignUp): Promise<SubscriptionView> {
    return this.manager.transaction(async (manager) => {
      const isKnown = this.actsFor(tenantId) && (await manager.existsBy(TenantRow, { id: tenantId }));
      if (!isKnown) throw new NotFoundException('No tenant has this id.');
      const state = make(Trialing, { plan, endsAt: inSeconds(plan.trialSeconds) });
      const { id } = await manager.save(SubscriptionRow, { id: randomUUID(), tenantId, state });
      await this.store.within(manager).start(id);
      return viewOf(id, state);
    });
  }

  @Get('subscriptions/:id')
  @ApiOkResponse({ type: SubscriptionView })
  async show(@Param('id', ParseUUIDPipe) id: string): Promise<SubscriptionView> {
    const row = await this.manager.findOneBy(SubscriptionRow, { id });
    if (!row || !this.actsFor(row.tenantId)) throw new NotFoundException('No subscription has this id.');
    return viewOf(id, row.state);
  }

  @Put('subscriptions/:id/payment-method')
  @ApiOkResponse({ type: SubscriptionView })
  async payBy(@Param('id', ParseUUIDPipe) id: string, @Body() { token }: PaymentMethod): Promise<SubscriptionView> {
    return viewOf(id, await this.store.send(id, 'addPaymentMethod', token));
  }

  @Delete('subscriptions/:id')
  @ApiOkResponse({ type: SubscriptionView })
  async cancel(@Param('id', ParseUUIDPipe) id: string): Promise<SubscriptionView> {
    return viewOf(id, await this.store.send(id, 'cancel'));
  }

  /** Subscribes to all or to none: one refusal rolls back the moves before it, and their charges with them. */
  @Post('checkouts')
  @ApiCreatedResponse({ type: [SubscriptionView] })
  checkOut(@Body() checkout: Checkout): Promise<SubscriptionView[]> {
    return this.manager.transaction(async (manager) => {
      const store = this.store.within(manager).as({ key: checkout.id });
      const views: SubscriptionView[] = [];
      // Locking in one order keeps two checkouts from waiting for each other.
      for (const id of checkout.subscriptionIds.sort()) views.push(viewOf(id, await store.send(id, 'subscribe')));
      return views;
    });
  }
}
