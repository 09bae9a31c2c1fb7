import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

/** A request for a charge, as the gateway saw it. */
export interface Call {
  /** The replica that made it. */
  replica: string;
  key: string;
  /** The payment method, which in these tests is the subscription's id. */
  token: string;
  /** The route, the API key and the amount. */
  terms: string;
  outcome: 'paid' | 'declined' | 'unanswered' | 'hung up';
}

/** A gateway that keeps a record of its own, and can fail after it has taken the money. */
export class Gateway {
  readonly calls: Call[] = [];
  /** The tokens that it declines. */
  readonly declined = new Set<string>();
  /** The tokens on whose next call it hangs up. */
  readonly hangsUpOn = new Set<string>();
  /** The replica that gets no answers. */
  ignored: string | undefined;

  private readonly server = createServer(async (request, response) => {
    const charge: any = await json(request).catch(() => undefined);
    if (!charge) return;
    const [, replica, route] = request.url!.split('/') as [string, string, string];
    const token = charge.card ?? charge.mandate;
    const outcome = this.outcomeFor(replica, token);
    const terms = `${route} ${request.headers.authorization} ${charge.cents ?? charge.amount}`;
    this.calls.push({ replica, key: String(request.headers['idempotency-key']), token, terms, outcome });
    if (outcome === 'hung up') response.destroy();
    else if (outcome !== 'unanswered') response.writeHead(outcome === 'paid' ? 201 : 402).end();
  });

  async open(): Promise<void> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
  }

  urlFor(replica: string): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/${replica}`;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  private outcomeFor(replica: string, token: string): Call['outcome'] {
    if (replica === this.ignored) return 'unanswered';
    if (this.hangsUpOn.delete(token)) return 'hung up';
    return this.declined.has(token) ? 'declined' : 'paid';
  }
}
