import { createHmac } from 'node:crypto';
import { payload } from './pull-requests/payloads';
import { Service } from './pull-requests/service';

afterAll(() => Service.killAll());

describe('the service with WEBHOOK_SECRET', () => {
  const secret = 'correct horse';
  const body = JSON.stringify(payload('opened', 7, { title: 'Größe' }), null, 3);
  const signature = (text: string, key = secret) => `sha256=${createHmac('sha256', key).update(text).digest('hex')}`;
  let service: Service;

  beforeAll(async () => {
    service = await Service.start({ WEBHOOK_SECRET: secret }, []);
  });

  it('signs its own replay', () => service.printed(/29 of 29 deliveries handled/));

  it.each([
    ['no signature', ''],
    ['a short one', 'sha256=00'],
    ["another secret's", signature(body, 'wrong')],
    ['that of the same JSON, laid out otherwise', signature(JSON.stringify(JSON.parse(body)))],
  ])('answers %s with 401, and stores nothing', async (_, header) => {
    expect((await service.post(body, header ? { 'X-Hub-Signature-256': header } : {})).status).toBe(401);
    expect(await service.pullRequest(7)).toBeUndefined();
  });

  it('checks the signature before it reads the body or answers a ping', async () => {
    expect((await service.post('{')).status).toBe(401);
    expect((await service.post('{}', { 'X-GitHub-Event': 'ping' })).status).toBe(401);
  });

  it('takes a body that is signed byte for byte', async () => {
    expect((await service.post(body, { 'X-Hub-Signature-256': signature(body) })).status).toBe(200);
  });
});
