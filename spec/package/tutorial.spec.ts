import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { textOf } from '../support/pages';
import { writeFiles } from '../support/processes';
import { emptyFolder, pack } from './consumer';
import { type Change, sectionsOf, type Step } from './tutorial/steps';
import { STARTED, Terminal } from './tutorial/terminal';

jest.setTimeout(600_000);

const folder = emptyFolder();
const terminal = new Terminal(folder);
const sections = sectionsOf(textOf('docs/tutorial.md'));
let unfinished: string | undefined;

beforeAll(() => pack(folder));
afterAll(async () => {
  await terminal.stop();
  rmSync(folder, { recursive: true });
});

/** Matches output that has the lines shown, in their order. `…` stands for any part of a line. */
function patternOf(shown: string): string {
  const lines = shown.split('\n').map((line) => line.trim().replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  return lines.join('[^]*').replaceAll('…', '.*');
}

function edit(file: string, changes: Change[]): void {
  let text = readFileSync(join(terminal.folder, file), 'utf8');
  for (const { before, after } of changes) {
    const parts = text.split(before);
    if (parts.length !== 2) throw new Error(`${file} has these lines ${parts.length - 1} times:${before}`);
    text = parts.join(after);
  }
  writeFiles(terminal.folder, { [file]: text });
}

/** A route must give the whole answer that is shown. A GET is repeated meanwhile, since effects take their time. */
async function call(command: string, shown: string): Promise<void> {
  const answer = new RegExp(`^${patternOf(shown)}$`);
  const deadline = /^curl \S+$/.test(command) ? Date.now() + 60_000 : 0;
  let { output } = await terminal.run(command);
  while (!answer.test(output) && Date.now() < deadline) {
    await setTimeout(250);
    ({ output } = await terminal.run(command));
  }
  expect(output).toMatch(answer);
}

/** A command must print what is shown, and fail exactly where that is an error. */
async function attempt(command: string, shown: string): Promise<void> {
  if (command.startsWith('curl ')) return call(command, shown);
  const { ok, output } = await terminal.run(command);
  expect(output).toMatch(new RegExp(patternOf(shown)));
  expect({ command, ok }).toEqual({ command, ok: !/error/i.test(shown) });
}

async function take(step: Step): Promise<void> {
  if (step.action === 'write') writeFiles(terminal.folder, { [step.file]: step.text });
  else if (step.action === 'edit') edit(step.file, step.changes);
  else if (step.action === 'try') await attempt(step.command, step.shown);
  else {
    const { ok, output } = await terminal.run(step.command);
    if (!ok) throw new Error(`${step.command} failed:\n${output}`);
  }
}

describe('a reader who follows the tutorial', () => {
  beforeEach(() => {
    if (unfinished) throw new Error(`This builds on "${unfinished}", which failed.`);
  });

  for (const { title, steps } of sections) {
    it(`sees what the page shows under "${title}"`, async () => {
      unfinished = title;
      for (const step of steps) await take(step);
      unfinished = undefined;
    });
  }

  it('has a service that charges through the bank, and repeats a failed charge under the same key', async () => {
    const charges: { headers: IncomingHttpHeaders; body: unknown }[] = [];
    const bank = createServer(async (request, response) => {
      charges.push({ headers: request.headers, body: await json(request) });
      response.writeHead(charges.length === 1 ? 503 : 201).end();
    }).listen(0, '127.0.0.1');
    await once(bank, 'listening');
    const url = `http://127.0.0.1:${(bank.address() as AddressInfo).port}`;
    const payment = { cents: 20_000, method: { type: 'card', token: 'tok_1' } };
    try {
      await attempt(`PROVIDER=bank BANK_URL=${url} BANK_API_KEY=key_1 npm start`, STARTED);
      await call(`curl localhost:3000/payments --json '${JSON.stringify(payment)}'`, '…"waiting"…');
      await call('curl -X POST localhost:3000/payments/1/confirm', '…"charging"…');
      await call('curl localhost:3000/payments/1', '…"paid","fee":400…');
    } finally {
      bank.close().closeAllConnections();
    }
    const headers = { authorization: 'Bearer key_1', 'idempotency-key': expect.stringMatching(/^[\da-f-]{36}$/) };
    expect(charges).toMatchObject([{ headers, body: payment }, charges[0]!]);
  });

  it('has a service that stays right when each state gains an event that stays', async () => {
    const note = (state: string): Change => ({
      before: `class ${state} extends Status {`,
      after: `class ${state} extends Status {\n  note(): ${state} {\n    return this;\n  }`,
    });
    edit('src/statuses.ts', [
      ...['Waiting', 'Charging', 'Paid'].map(note),
      {
        before: '({ confirm: Charging })',
        after: "({ confirm: Charging, note: stay }), timeout: { event: 'note', after: 1000 }",
      },
      { before: 'confirm: stay,', after: 'confirm: stay, note: stay,' },
      {
        before: '@Variant(Status)\nexport class Paid',
        after: '@Variant(Status, { transitions: () => ({ note: stay }) })\nexport class Paid',
      },
    ]);
    writeFiles(terminal.folder, { 'src/stays.spec.ts': readFileSync(join(__dirname, 'programs/stays.ts'), 'utf8') });
    await attempt('npm start', STARTED);
    await attempt('npm test', 'Tests  2 passed (2)');
  });

  it('is rightly warned that a second click would charge again without `stay`', async () => {
    edit('src/statuses.ts', [{ before: 'confirm: stay,', after: 'confirm: Charging,' }]);
    await attempt('npm test -- payments.spec', 'AssertionError: … to be called 1 times, but got 2 times');
  });
});
