import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { root } from '../support/processes';
import { eventually } from './pull-requests/eventually';

/** An answer of a service. */
export interface Answer {
  status: number;
  body: any;
}

/** A built sample that serves HTTP, in a process of its own, on a free port. */
export class SampleProcess {
  private readonly process: ChildProcess;
  /** The exit code, or null after a signal. */
  readonly exited: Promise<number | null>;
  output = '';
  url = '';

  constructor(sample: string, environment: Record<string, string> = {}, flags: string[] = []) {
    const main = join(root, 'build/samples', sample, 'main.js');
    this.process = spawn(process.execPath, [main, ...flags], { env: { PORT: '0', NO_COLOR: '1', ...environment } });
    for (const stream of [this.process.stdout, this.process.stderr]) {
      stream!.setEncoding('utf8').on('data', (text) => (this.output += text));
    }
    this.exited = once(this.process, 'close').then(([code]) => code);
  }

  get isRunning(): boolean {
    return this.process.exitCode === null && this.process.signalCode === null;
  }

  async listening(): Promise<void> {
    this.url = (await this.printed(/Listening on (\S+),/))[1]!;
  }

  async printed(pattern: RegExp): Promise<RegExpExecArray> {
    await eventually(() => !this.isRunning || expect(this.output).toMatch(pattern));
    expect(this.output).toMatch(pattern);
    return pattern.exec(this.output)!;
  }

  /** Sends JSON, and reads JSON. */
  async call(method: string, path: string, body?: object, extraHeaders = {}): Promise<Answer> {
    const headers = { 'content-type': 'application/json', ...extraHeaders };
    const response = await fetch(this.url + path, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, body: await response.json() };
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    this.process.kill(signal);
    await this.exited;
  }
}
