import examples from '@octokit/webhooks-examples';
import { Topic, Urgency } from './events/groups';
import { PullRequestEvents } from './events/pull-request-events';
import { sign } from './webhooks/signature';

/** Posts GitHub's example payloads to the service, and prints what became of each. */
export async function replay(url: string, secret: string | undefined): Promise<void> {
  const payloads = examples.flatMap(({ name, examples }): object[] => (name === 'pull_request' ? examples : []));
  let handled = 0;
  printRow('action', 'urgency', 'topic', 'state', 'status');
  for (const [index, payload] of payloads.entries()) {
    const response = await post(url, `replay-${index + 1}`, JSON.stringify(payload), secret);
    if (response.ok) handled += 1;
    printRow(...describeEvent(payload), describeChange(await response.json()), String(response.status));
  }
  console.log(`${handled} of ${payloads.length} deliveries handled`);
}

function post(url: string, deliveryId: string, body: string, secret: string | undefined): Promise<Response> {
  const headers = {
    'Content-Type': 'application/json',
    'X-GitHub-Event': 'pull_request',
    'X-GitHub-Delivery': deliveryId,
    ...(secret && { 'X-Hub-Signature-256': sign(body, secret) }),
  };
  return fetch(`${url}/webhooks`, { method: 'POST', headers, body });
}

function describeEvent(payload: object): string[] {
  const decoded = PullRequestEvents.safeDecode(payload);
  if (!decoded.ok) return ['(not valid)', '', ''];
  const { rawTagOf, groupOf } = PullRequestEvents;
  return [rawTagOf(decoded.value), groupOf(Urgency, decoded.value), groupOf(Topic, decoded.value)];
}

function describeChange(receipt: unknown): string {
  const { outcome = '', before = '(new)', after } = Object(receipt);
  return after ? `${before} -> ${after}` : outcome;
}

function printRow(...cells: string[]): void {
  const widths = [22, 7, 9, 16];
  console.log(cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  '));
}
