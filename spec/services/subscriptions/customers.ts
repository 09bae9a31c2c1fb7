import { randomUUID } from 'node:crypto';
import type { Answer } from '../../samples/sample-process';
import type { Cluster } from './cluster';

/** Longer than any run of the tests, in seconds. */
export const NEVER = 86_400;

const PROVIDERS = [
  { type: 'card', config: { apiKey: 'secret-key-0' } },
  { type: 'debit', config: { apiKey: 'secret-key-1', creditorId: 'DE98' } },
  { type: 'card', config: { apiKey: 'secret-key-2' } },
];

/** What customers do through the routes, and what they were told. */
export class Customers {
  /** By subscription, what the gateway should be asked for. */
  readonly terms = new Map<string, string>();
  /** The subscriptions whose checkout was accepted. */
  readonly subscribed = new Set<string>();
  /** The subscriptions whose cancellation was accepted. */
  readonly cancelled = new Set<string>();
  private readonly tenantIds: string[] = [];
  private signUps = 0;

  constructor(private readonly cluster: Cluster) {}

  async addTenants(): Promise<void> {
    for (const provider of PROVIDERS)
      this.tenantIds.push((await this.cluster.call('POST', '/tenants', provider)).body.id);
  }

  /** Begins a trial at a price that no other has. */
  async signUp(trialSeconds = NEVER, periodSeconds = NEVER): Promise<{ id: string; endsAt: number }> {
    const cents = 1000 + this.signUps++;
    const tenant = cents % PROVIDERS.length;
    const plan = { price: String(cents).replace(/..$/, '.$&'), trialSeconds, periodSeconds };
    const { body } = await this.cluster.call('POST', '/subscriptions', { tenantId: this.tenantIds[tenant], plan });
    const { type, config } = PROVIDERS[tenant]!;
    this.terms.set(body.id, `${type}s Bearer ${config.apiKey} ${type === 'card' ? cents : plan.price}`);
    return { id: body.id, endsAt: Date.parse(body.state.endsAt) };
  }

  addPaymentMethod(id: string): Promise<Answer> {
    return this.cluster.call('PUT', `/subscriptions/${id}/payment-method`, { token: id });
  }

  /** Begins a trial that can be checked out. */
  async signUpToPay(trialSeconds?: number, periodSeconds?: number): Promise<string> {
    const { id } = await this.signUp(trialSeconds, periodSeconds);
    await this.addPaymentMethod(id);
    return id;
  }

  async checkOut(...subscriptionIds: string[]): Promise<Answer> {
    const answer = await this.cluster.call('POST', '/checkouts', { id: randomUUID(), subscriptionIds });
    if (answer.status === 201) for (const id of subscriptionIds) this.subscribed.add(id);
    return answer;
  }

  async cancel(id: string): Promise<Answer> {
    const answer = await this.cluster.call('DELETE', `/subscriptions/${id}`);
    if (answer.status === 200) this.cancelled.add(id);
    return answer;
  }
}
