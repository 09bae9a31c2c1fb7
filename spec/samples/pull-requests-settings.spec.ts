import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import 'reflect-metadata';
import { readSettings } from '../../samples/pull-requests/settings';
import { payload } from './pull-requests/payloads';
import { Service } from './pull-requests/service';

const folder = mkdtempSync(join(tmpdir(), 'pull-requests-'));

afterEach(() => Service.killAll());
afterAll(() => rmSync(folder, { recursive: true }));

describe('the settings', () => {
  it('default to port 3000 on loopback, also where a variable is empty', () => {
    expect(readSettings({ PORT: '', HOST: '' })).toMatchObject({
      HOST: '127.0.0.1',
      PORT: 3000,
      channel: { type: 'console' },
    });
  });

  it.each(['0.0.0.0', '::', '192.0.2.1', '127.example.com', '0'])('allow the host %s only with a secret', (HOST) => {
    expect(() => readSettings({ HOST })).toThrow('set WEBHOOK_SECRET');
    expect(() => readSettings({ HOST, WEBHOOK_SECRET: '' })).toThrow('set WEBHOOK_SECRET');
    expect(readSettings({ HOST, WEBHOOK_SECRET: 's' }).HOST).toBe(HOST);
  });

  it.each(['127.0.0.2', '::1', 'localhost'])('allow the host %s without one', (HOST) => {
    expect(readSettings({ HOST }).HOST).toBe(HOST);
  });

  it('report all their faults at once', () => {
    expect(() => readSettings({ PORT: 'http', REDIS_URL: 'redis://127.0.0.1' })).toThrow(
      /PORT.*REDIS_URL needs DATABASE_URL/s,
    );
  });
});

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
    const lines = readFileSync(environment.NOTIFIER_PATH, 'utf8').trimEnd().split('\n');
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      {
        repository: 'Codertocat/Hello-World',
        number: 1,
        action: 'closed',
        text: '"Two\nlines" was closed by Codertocat',
      },
      { action: 'assigned' },
    ]);
  });

  it('posts notices to an endpoint, and acknowledges a delivery even where that fails or hangs', async () => {
    const received: unknown[] = [];
    const endpoint = createServer(async (request, response) => {
      const notice: any = await json(request);
      received.push([request.headers.authorization, notice.number]);
      if (notice.number < 3) response.writeHead(notice.number === 1 ? 204 : 500).end();
    });
    await once(endpoint.listen(0, '127.0.0.1'), 'listening');
    try {
      const NOTIFIER_URL = `http://127.0.0.1:${(endpoint.address() as AddressInfo).port}/`;
      const service = await Service.start({
        NOTIFIER: 'http',
        NOTIFIER_URL,
        NOTIFIER_TOKEN: '123',
        NOTIFIER_TIMEOUT: '1500',
      });
      for (const number of [1, 2, 3]) expect((await service.post(payload('closed', number))).status).toBe(200);
      expect(received).toEqual([1, 2, 3].map((number) => ['Bearer 123', number]));
      await service.printed(/#2 was not sent.*answered 500.*#3 was not sent.*timeout/s);
    } finally {
      endpoint.close().closeAllConnections();
    }
  });
});
