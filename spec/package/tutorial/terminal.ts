import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { tools, userEnvironment } from '../consumer';
import { freePort, isListening } from './ports';

/** What Nest logs once a service has been set up. */
export const STARTED = 'Nest application successfully started';

export interface Result {
  /** Whether the command ended well, or is a service that has started. */
  readonly ok: boolean;
  readonly output: string;
}

/** A command that has been started. */
interface Command {
  /** Whether it ended well. */
  readonly ended: Promise<boolean>;
  isRunning(): boolean;
  output(): string;
  kill(): void;
}

/** The reader's shell, on Node 22. It keeps one service running, on a free port in place of 3000. */
export class Terminal {
  private port = 0;
  private service: Command | undefined;

  constructor(public folder: string) {}

  /** Runs a command to its end, but `npm start` only until the service takes requests. */
  async run(line: string): Promise<Result> {
    if (line.startsWith('cd ')) {
      this.folder = resolve(this.folder, line.slice(3));
      return { ok: true, output: '' };
    }
    if (line.endsWith('npm start')) return this.serve(line);
    const command = this.start(
      line
        .replace(/^curl /, "curl --silent --show-error --noproxy '*' ")
        .replace('localhost:3000', `127.0.0.1:${this.port}`),
    );
    const ok = await command.ended;
    const cause = !ok && line.startsWith('curl ') ? await this.serviceReport() : '';
    return { ok, output: command.output() + cause };
  }

  /** Stops the service, if one is running. */
  async stop(): Promise<void> {
    if (this.service?.isRunning()) this.service.kill();
    await this.service?.ended;
  }

  private async serve(line: string): Promise<Result> {
    await this.stop();
    this.port = await freePort();
    const service = (this.service = this.start(line));
    // Nest logs that it has started just before it listens.
    const isReady = async () => service.output().includes(STARTED) && (await isListening(this.port));
    while (service.isRunning() && !(await isReady())) await setTimeout(50);
    return { ok: service.isRunning() || (await service.ended), output: service.output() };
  }

  /** Why a request got no answer. A service that is crashing needs a moment to say so. */
  private async serviceReport(): Promise<string> {
    await Promise.race([this.service?.ended, setTimeout(2000, undefined, { ref: false })]);
    return `The service ${this.service?.isRunning() ? 'is still running' : 'has ended'}:\n${this.service?.output()}`;
  }

  private start(line: string): Command {
    // A group of its own, since npm and Nest's CLI each start a further process.
    const shell = spawn('sh', ['-c', line], { cwd: this.folder, env: this.environment(), detached: true });
    shell.stdin.end();
    let output = '';
    for (const stream of [shell.stdout, shell.stderr])
      stream.setEncoding('utf8').on('data', (text) => (output += text));
    return {
      ended: once(shell, 'close').then(([code]) => code === 0),
      isRunning: () => shell.exitCode === null && shell.signalCode === null,
      output: () => stripVTControlCharacters(output),
      kill: () => void process.kill(-shell.pid!, 'SIGKILL'),
    };
  }

  private environment(): NodeJS.ProcessEnv {
    return {
      ...userEnvironment(),
      PATH: [join(tools, 'node22/bin'), process.env.PATH].join(delimiter),
      PORT: String(this.port),
    };
  }
}
