import type { Secret } from 'sealed-kinds';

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
