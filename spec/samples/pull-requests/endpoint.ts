import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

/** One request of the sample's HTTP notifier. */
export interface Attempt {
  path: string;
  headers: IncomingHttpHeaders;
  notice: any;
  reaction: 'take' | 'refuse' | 'drop' | 'hang';
}

/** An endpoint for notices, on loopback. */
export class Endpoint {
  readonly attempts: Attempt[] = [];
  react: (request: Omit<Attempt, 'reaction'>) => Attempt['reaction'] = () => 'take';
  private readonly server = createServer(async (request, response) => {
    const notice = await json(request).catch(() => undefined);
    if (!notice) return;
    const attempt = { path: request.url!, headers: request.headers, notice };
    const reaction = this.react(attempt);
    this.attempts.push({ ...attempt, reaction });
    if (reaction === 'drop') response.destroy();
    else if (reaction !== 'hang') response.writeHead(reaction === 'take' ? 204 : 500).end();
  });

  /** Returns the settings that send a service's notices here. */
  async open(): Promise<{ NOTIFIER: string; NOTIFIER_URL: string }> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return { NOTIFIER: 'http', NOTIFIER_URL: `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/` };
  }

  /** The attempts that met with one reaction. */
  that(reaction: Attempt['reaction']): Attempt[] {
    return this.attempts.filter((attempt) => attempt.reaction === reaction);
  }

  close(): void {
    this.server.close().closeAllConnections();
  }
}
