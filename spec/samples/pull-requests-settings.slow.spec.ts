import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Endpoint } from './pull-requests/endpoint';
import { eventually } from './pull-requests/eventually';
import { payload } from './pull-requests/payloads';
import { Service } from './pull-requests/service';

const folder = mkdtempSync(join(tmpdir(), 'pull-requests-'));
let endpoint: Endpoint;

beforeEach(() => {
  endpoint = new Endpoint();
});
afterEach(async () => {
  await Service.killAll();
  endpoint.close();
});
afterAll(() => rmSync(folder, { recursive: true }));

describe('the service', () => {
  it.each([
    [{ PORT: '70000' }, /PORT must not be greater/],
    [{ DATA_DIR: __filename }, /DATA_DIR cannot be used as a folder/],
    [{ NOTIFIER: 'htpp' }, /Did you mean "http"/],
    [{ NOTIFIER: 'http', NOTIFIER_URL: 'hunter2', NOTIFIER_PATH: 'a' }, /(?=.*config\.url)(?=.*config\.path)/s],
  ])('does not start with %j, and says why', async (environment, reason) => {
    const service = new Service(environment);
    expect(await service.exited).toBe(1);
    expect(service.output).toMatch(reason);
    expect(service.output).not.toContain('hunter2');
  });

  it('appends notices to a file, and keeps its data and delivery ids in DATA_DIR over a restart', async () => {
    const environment = {
      NOTIFIER: 'file',
      NOTIFIER_PATH: join(folder, 'notices.jsonl'),
      DATA_DIR: join(folder, 'data'),
    };
    const first = await Service.start(environment);
    expect((await first.get('/pull-requests')).body).toEqual([]);
    await first.deliver('a', payload('closed', 1, { title: 'Two\nlines' }));
    await first.stop();

    const second = await Service.start(environment);
    expect((await second.deliver('a', payload('closed', 1))).body.outcome).toBe('duplicate');
    expect((await second.deliver('b', payload('assigned', 1))).body.before).toBe('closed');
    await eventually(() => {
      const lines = readFileSync(environment.NOTIFIER_PATH, 'utf8').trimEnd().split('\n').sort();
      expect(lines.map((line) => JSON.parse(line))).toMatchObject([
        { action: 'assigned' },
        {
          repository: 'Codertocat/Hello-World',
          number: 1,
          action: 'closed',
          text: '"Two\nlines" was closed by Codertocat',
        },
      ]);
    });
  });

  it('posts notices to an endpoint, and again under the same key where that fails or hangs', async () => {
    const service = await Service.start({
      ...(await endpoint.open()),
      NOTIFIER_TOKEN: '123',
      NOTIFIER_TIMEOUT: '1500',
    });
    endpoint.react = ({ notice }) => (['take', 'refuse', 'hang'] as const)[notice.number - 1]!;
    for (const number of [1, 2, 3]) expect((await service.post(payload('closed', number))).status).toBe(200);
    await service.printed(/#2 was not sent.*answered 500/);
    await service.printed(/#3 was not sent.*timeout/);
    endpoint.react = () => 'take';
    await eventually(() => expect(new Set(endpoint.that('take').map(({ notice }) => notice.number)).size).toBe(3));
    expect(new Set(endpoint.attempts.map(({ headers }) => headers.authorization))).toEqual(new Set(['Bearer 123']));
    expect(new Set(endpoint.attempts.map(({ headers }) => headers['idempotency-key'])).size).toBe(3);
  });

  it('answers while the notifier hangs, and sends the notice from DATA_DIR after a crash', async () => {
    const environment = { ...(await endpoint.open()), NOTIFIER_TIMEOUT: '600000', DATA_DIR: join(folder, 'crash') };
    endpoint.react = () => 'hang';
    const first = await Service.start(environment);
    expect((await first.post(payload('closed', 1))).status).toBe(200);
    await eventually(() => expect(endpoint.attempts).toHaveLength(1));
    expect((await first.post(payload('labeled', 1))).status).toBe(200);
    await first.stop('SIGKILL');

    endpoint.react = () => 'take';
    await Service.start(environment);
    await eventually(() => expect(endpoint.that('take')).toMatchObject([{ notice: { number: 1, action: 'closed' } }]));
  });
});
