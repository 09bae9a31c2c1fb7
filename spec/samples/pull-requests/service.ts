import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { eventually } from './eventually';

const MAIN = join(__dirname, '../../../build/samples/pull-requests/main.js');

/** An answer of the service. */
export interface Answer {
  status: number;
  body: any;
}

/** The built sample, in a process of its own, on a free port. */
export class Service {
  private static readonly running = new Set<Service>();
  private readonly process: ChildProcess;
  /** The exit code, or null after a signal. */
  readonly exited: Promise<number | null>;
  output = '';
  url = '';

  constructor(environment: Record<string, string> = {}, flags = ['--no-replay']) {
    this.process = spawn(process.execPath, [MAIN, ...flags], { env: { PORT: '0', NO_COLOR: '1', ...environment } });
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream!.setEncoding('utf8').on('data', (text) => (this.output += text));
    }
    this.exited = once(this.process, 'close').then(([code]) => code);
    Service.running.add(this);
  }

  /** Starts a service and waits until it listens. */
  static async start(...args: ConstructorParameters<typeof Service>): Promise<Service> {
    const service = new Service(...args);
    const [, url] = await service.printed(/Listening on (\S+),/);
    return Object.assign(service, { url });
  }

  /** Ends every service that a test has left running. */
  static async killAll(): Promise<void> {
    await Promise.all([...Service.running].map((service) => service.stop('SIGKILL')));
  }

  async printed(pattern: RegExp): Promise<RegExpExecArray> {
    await eventually(() => this.process.exitCode !== null || expect(this.output).toMatch(pattern));
    expect(this.output).toMatch(pattern);
    return pattern.exec(this.output)!;
  }

  get(path: string): Promise<Answer> {
    return this.request(path, {});
  }

  /** Posts to /webhooks. An object is sent as JSON, and text as it is. */
  post(payload: object | string, headers: Record<string, string> = {}): Promise<Answer> {
    const body = typeof payload === 'string' ? payload : JSON.stringify(payload);
    return this.request('/webhooks', {
      method: 'POST',
      body,
      headers: { 'Content-Type': 'application/json', ...headers },
    });
  }

  /** Posts a payload under a delivery id. */
  deliver(id: string, payload: object): Promise<Answer> {
    return this.post(payload, { 'X-GitHub-Event': 'pull_request', 'X-GitHub-Delivery': id });
  }

  /** The listed pull request with this number. */
  async pullRequest(number: number): Promise<any> {
    return (await this.get('/pull-requests')).body.find((listed: any) => listed.number === number);
  }

  /** The events in the history of the pull request with this number. */
  async events(number: number): Promise<string[]> {
    const { id } = await this.pullRequest(number);
    return (await this.get(`/pull-requests/${id}/history`)).body.map(({ event }: any) => event);
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    this.process.kill(signal);
    await this.exited;
    Service.running.delete(this);
  }

  private async request(path: string, options: RequestInit): Promise<Answer> {
    const response = await fetch(this.url + path, options);
    const isJson = response.headers.get('content-type')?.includes('json');
    const text = await response.text();
    return { status: response.status, body: isJson ? JSON.parse(text) : text };
  }
}
