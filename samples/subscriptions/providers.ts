import { Injectable } from '@nestjs/common';
import { IsNotEmpty, IsString, Matches } from 'class-validator';
import type { Decimal } from 'decimal.js';
import { contract, Holds, Kind, seal, Secret, Variant } from 'sealed-kinds';

/** The client of the payment gateway. Its address is a setting, so no tenant can point the service elsewhere. */
export class Gateway {
  constructor(private readonly url: string) {}

  async post(path: string, apiKey: Secret, idempotencyKey: string, charge: object): Promise<boolean> {
    const response = await fetch(this.url + path, {
      method: 'POST',
      headers: { authorization: `Bearer ${apiKey.reveal()}`, 'idempotency-key': idempotencyKey },
      body: new Blob([JSON.stringify(charge)], { type: 'application/json' }),
      signal: AbortSignal.timeout(30_000),
    });
    await response.body?.cancel();
    // Only 402 is the customer's fault. Anything else must not end a subscription, so it is tried again.
    if (!response.ok && response.status !== 402) throw new Error(`The gateway answered ${response.status}.`);
    return response.ok;
  }
}

/** Resolves to whether the customer paid. Throws where that is not known yet. */
interface Collector {
  collect(price: Decimal, paymentMethod: string, idempotencyKey: string): Promise<boolean>;
}

class AccountConfig {
  @Holds(() => Secret) @Matches(/^[\w-]{8,200}$/) readonly apiKey!: Secret;
}

class DebitConfig extends AccountConfig {
  @IsString() @IsNotEmpty() readonly creditorId!: string;
}

@Injectable()
class CardCollector implements Collector {
  constructor(
    private readonly config: AccountConfig,
    private readonly gateway: Gateway,
  ) {}

  collect(price: Decimal, card: string, idempotencyKey: string): Promise<boolean> {
    return this.gateway.post('/cards', this.config.apiKey, idempotencyKey, { cents: price.mul(100).toNumber(), card });
  }
}

@Injectable()
class DebitCollector implements Collector {
  constructor(
    private readonly config: DebitConfig,
    private readonly gateway: Gateway,
  ) {}

  collect(price: Decimal, mandate: string, idempotencyKey: string): Promise<boolean> {
    const { apiKey, creditorId } = this.config;
    return this.gateway.post('/debits', apiKey, idempotencyKey, { amount: price.toFixed(2), mandate, creditorId });
  }
}

@Kind()
export abstract class Provider {
  declare readonly [contract]?: Collector;
}

@Variant(Provider, { concrete: CardCollector, config: AccountConfig })
class Card extends Provider {
  readonly config!: AccountConfig;
}

@Variant(Provider, { concrete: DebitCollector, config: DebitConfig })
class Debit extends Provider {
  readonly config!: DebitConfig;
}

export const Providers = seal(Provider, { card: Card, debit: Debit });
