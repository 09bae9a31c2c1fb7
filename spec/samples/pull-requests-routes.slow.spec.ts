import { node } from '../support/processes';
import { day, examplesOf, payload } from './pull-requests/payloads';
import { Service } from './pull-requests/service';

afterAll(() => Service.killAll());

describe('the routes of the pull-requests service', () => {
  let service: Service;
  let lastNumber = 100;
  const stateOf = async (number: number) => (await service.pullRequest(number))?.state;

  /** Opens a pull request that no other test touches. */
  async function opened(snapshot: object = {}): Promise<number> {
    const number = ++lastNumber;
    expect(await service.post(payload('opened', number, snapshot))).toMatchObject({ status: 200 });
    return number;
  }

  beforeAll(async () => {
    service = await Service.start();
  });

  it('takes a pull request through every state, each with its own data', async () => {
    const number = await opened({ draft: true, updated_at: day(1) });
    expect(await stateOf(number)).toEqual({ type: 'draft', draftSince: day(1) });
    const steps: [string, object, object][] = [
      [
        'closed',
        { closed_at: day(2), updated_at: day(2) },
        { type: 'closed', closedAt: day(2), closedBy: 'Codertocat' },
      ],
      ['reopened', { draft: true, updated_at: day(3) }, { type: 'draft', draftSince: day(3) }],
      ['ready_for_review', { updated_at: day(4) }, { type: 'open', readySince: day(4) }],
      ['converted_to_draft', { updated_at: day(5) }, { type: 'draft', draftSince: day(5) }],
      ['ready_for_review', { updated_at: day(6) }, { type: 'open', readySince: day(6) }],
      [
        'closed',
        { merged: true, merged_at: day(7), updated_at: day(7), merged_by: { login: 'hubot' }, head: { sha: 'abc' } },
        { type: 'merged', mergedAt: day(7), mergedBy: 'hubot', headSha: 'abc' },
      ],
    ];
    for (const [action, snapshot, state] of steps) {
      expect((await service.post(payload(action, number, snapshot))).status).toBe(200);
      expect(await stateOf(number)).toEqual(state);
    }
    expect(await service.events(number)).toEqual([
      'close',
      'reopen',
      'markReady',
      'convertToDraft',
      'markReady',
      'merge',
    ]);
  });

  it('answers the reopening of a merged pull request with 409, and stores nothing', async () => {
    const number = await opened();
    await service.post(payload('closed', number, { merged: true, updated_at: day(2) }));
    const before = await service.pullRequest(number);
    const reopenedOn = (when: number) =>
      service.deliver('after', payload('reopened', number, { title: 'Changed', updated_at: day(when) }));
    expect(await reopenedOn(3)).toMatchObject({ status: 409, body: { state: 'merged', event: 'reopen', allowed: [] } });
    expect([await service.pullRequest(number), await service.events(number)]).toEqual([before, ['merge']]);
    expect((await reopenedOn(1)).body).toEqual({ outcome: 'applied', before: 'merged', after: 'merged' });
  });

  it('answers an invalid payload with 400 and the path of each fault, and stores nothing', async () => {
    const wrong = {
      ...payload('labeled', 9, { title: 5, head: {}, updated_at: true }),
      label: { name: [] },
      sender: [],
    };
    const { status, body } = await service.post(wrong);
    expect(status).toBe(400);
    for (const path of [
      'pull_request.title',
      'pull_request.head.sha',
      'pull_request.updated_at',
      'label.name',
      'sender',
    ]) {
      expect(body.message).toContainEqual(expect.stringContaining(path));
    }
    expect(await service.pullRequest(9)).toBeUndefined();
  });

  it.each([
    ['nothing', ''],
    ['broken JSON', '{"action":'],
    ['null', 'null'],
    ['an array', '[]'],
    ['no action', { ...payload('opened', 9), action: undefined }],
    ['no snapshot', { ...payload('opened', 9), pull_request: undefined }],
    ['an unknown action and nothing else', { action: 'teleported' }],
    ['a number too large to store', payload('opened', 2 ** 31)],
    ['a title that cannot be stored', payload('opened', 9, { title: 'a\0b' })],
    ['a time too late to store', payload('opened', 9, { updated_at: 8e15 })],
    ['a day that does not exist', payload('opened', 9, { updated_at: '2024-13-01T00:00:00Z' })],
  ])('answers a body with %s with 400', async (_, body) => {
    expect((await service.post(body)).status).toBe(400);
  });

  it('takes an action that it does not know, and leaves the state alone', async () => {
    const number = await opened();
    const answer = await service.post(payload('teleported', number, { title: 'Moved' }));
    expect(answer).toEqual({ status: 200, body: { outcome: 'applied', before: 'open', after: 'open' } });
    expect((await service.pullRequest(number)).title).toBe('Moved');
  });

  it('keeps the pull requests of two repositories apart, and follows a rename', async () => {
    const number = await opened();
    for (const full_name of ['octo/old', 'octo/new']) {
      await service.post({ ...payload('edited', number), repository: { id: 2 ** 40, full_name } });
    }
    const listed = (await service.get('/pull-requests')).body.filter((one: any) => one.number === number);
    expect(listed.map((one: any) => one.repository)).toEqual(['Codertocat/Hello-World', 'octo/new']);
  });

  it('applies a delivery once, even where its repeats come at the same time', async () => {
    const number = await opened();
    const answers = await Promise.all(
      Array.from({ length: 10 }, () => service.deliver('once', payload('closed', number))),
    );
    expect(answers.map(({ body }) => body.outcome).sort()).toEqual(['applied', ...Array(9).fill('duplicate')]);
    await service.post(payload('reopened', number, { updated_at: day(1) }));
    await service.deliver('once', payload('closed', number));
    expect(await service.events(number)).toEqual(['close', 'reopen']);
  });

  it('lets one of many different deliveries close a pull request, and acknowledges them all', async () => {
    const number = await opened();
    const answers = await Promise.all(Array.from({ length: 20 }, () => service.post(payload('closed', number))));
    expect(answers.map(({ status }) => status)).toEqual(Array(20).fill(200));
    expect(await service.events(number)).toEqual(['close']);
  });

  describe('deliveries out of order', () => {
    it('takes the state from the first payload it sees, and bears a late opened', async () => {
      const number = ++lastNumber;
      expect((await service.post(payload('labeled', number, { draft: true }))).body).toEqual({
        outcome: 'applied',
        after: 'draft',
      });
      expect((await service.post(payload('opened', number))).body).toMatchObject({ before: 'draft', after: 'draft' });
    });

    it.each([
      ['closed', {}, { type: 'closed', closedBy: 'Codertocat' }],
      ['labeled', { state: 'closed' }, { type: 'closed', closedBy: null }],
      ['labeled', { state: 'closed', merged: true }, { type: 'merged', mergedBy: null }],
    ])('starts from %s with %j as %j', async (action, snapshot, state) => {
      await service.post(payload(action, ++lastNumber, snapshot));
      expect(await stateOf(lastNumber)).toMatchObject(state);
    });

    it('takes an event that comes early, and is not set back by the one before it', async () => {
      const number = await opened();
      const early = await service.post(payload('reopened', number, { title: 'New', updated_at: day(2) }));
      const late = await service.post(payload('closed', number, { title: 'Old', updated_at: day(1) }));
      expect([early, late]).toEqual(
        Array(2).fill({ status: 200, body: { outcome: 'applied', before: 'open', after: 'open' } }),
      );
      expect(await service.pullRequest(number)).toMatchObject({
        title: 'New',
        state: { type: 'open', readySince: day(2) },
      });
    });

    it.each([
      ['opened', { draft: true }, ['markReady', 'merge']],
      ['closed', {}, ['reopen', 'merge']],
    ])('takes a legal path from %s with %j to a merge that comes early', async (action, snapshot, events) => {
      await service.post(payload(action, ++lastNumber, snapshot));
      await service.post(payload('closed', lastNumber, { merged: true, updated_at: day(1) }));
      expect(await service.events(lastNumber)).toEqual(events);
    });

    it('follows the state in a payload of any action, and learns later who closed it', async () => {
      const number = await opened();
      await service.post(payload('labeled', number, { state: 'closed', closed_at: day(1), updated_at: day(2) }));
      expect(await stateOf(number)).toEqual({ type: 'closed', closedAt: day(1), closedBy: null });
      await service.post(payload('closed', number, { closed_at: day(1), updated_at: day(1) }));
      expect(await stateOf(number)).toEqual({ type: 'closed', closedAt: day(1), closedBy: 'Codertocat' });
      expect(await service.events(number)).toEqual(['close']);
    });

    it('keeps an edited title against another delivery of the same second', async () => {
      await service.post(payload('edited', ++lastNumber, { title: 'New', updated_at: day(1) }));
      await service.post(payload('opened', lastNumber, { title: 'Old', updated_at: day(1) }));
      expect((await service.pullRequest(lastNumber)).title).toBe('New');
    });
  });

  it("answers GitHub's ping, and ignores other webhooks", async () => {
    const answerTo = (webhook: string) => service.post(examplesOf(webhook)[0], { 'X-GitHub-Event': webhook });
    expect(await answerTo('ping')).toEqual({ status: 200, body: { outcome: 'pong' } });
    expect(await answerTo('issues')).toEqual({ status: 200, body: { outcome: 'ignored' } });
  });

  it('takes the form that GitHub sends by default, and no other type', async () => {
    const form = new URLSearchParams({
      payload: JSON.stringify(payload('opened', ++lastNumber, { title: 'a+b & ü' })),
    });
    await service.post(String(form), { 'Content-Type': 'application/x-www-form-urlencoded' });
    expect((await service.pullRequest(lastNumber)).title).toBe('a+b & ü');
    expect((await service.post(String(form), { 'Content-Type': 'text/plain' })).status).toBe(415);
  });

  it('takes a payload of 25 MiB, and not a byte more', async () => {
    const largest = JSON.stringify(payload('opened', ++lastNumber)).padEnd(25 * 1024 * 1024);
    expect((await service.post(largest)).status).toBe(200);
    expect((await service.post(`${largest} `)).status).toBe(413);
  });

  it('refuses a delivery id that is too long to index', async () => {
    expect((await service.deliver('x'.repeat(201), payload('opened', 9))).status).toBe(400);
  });

  it('lists by state and by page', async () => {
    await opened({ draft: true });
    const all = (await service.get('/pull-requests')).body;
    expect((await service.get('/pull-requests?state=draft')).body).toEqual(
      all.filter((one: any) => one.state.type === 'draft'),
    );
    expect((await service.get(`/pull-requests?after=${all[0].id}&limit=1`)).body).toEqual([all[1]]);
    expect((await service.get('/pull-requests?state=lost')).status).toBe(400);
    expect((await service.get('/pull-requests/99999999999999999999/history')).status).toBe(404);
    expect((await service.get('/pull-requests/0/history')).status).toBe(404);
  });

  it('prints urgent events only, without control characters', async () => {
    const number = await opened({ title: 'Quiet' });
    await service.post(payload('review_requested', number, { title: 'Loud\u001b[2J' }));
    await service.printed(
      new RegExp(`notice: Codertocat/Hello-World#${number} "Loud \\[2J" awaits a review by octocat`),
    );
    expect(service.output).not.toContain('Quiet');
  });

  it('stores and announces a name that jsonb cannot hold as it is', async () => {
    const number = await opened();
    await service.post({ ...payload('closed', number), sender: { login: 'a\0b\ud800' } });
    expect((await stateOf(number)).closedBy).toBe('a\0b\ud800');
    await service.printed(new RegExp(`#${number} .* was closed by a b`));
  });

  it('takes the examples that Swagger UI offers, in their order', async () => {
    const { schema, examples } = (await service.get('/docs-json')).body.paths['/webhooks'].post.requestBody.content[
      'application/json'
    ];
    expect(schema).toEqual({ $ref: '#/components/schemas/PullRequestEvent' });
    const states = [];
    for (const { value } of Object.values<any>(examples)) states.push((await service.post(value)).body.after);
    expect(states).toEqual(['open', 'closed', 'open', 'merged']);
  });

  it('serves Swagger UI, and a valid document with each kind as a oneOf', async () => {
    expect((await service.get('/docs')).body).toContain('swagger-ui');
    const document = (await service.get('/docs-json')).body;
    const { PullRequestEvent, PullRequestState } = document.components.schemas;
    expect(PullRequestEvent.discriminator).toMatchObject({
      propertyName: 'action',
      mapping: { closed: expect.any(String) },
    });
    expect(PullRequestState.oneOf).toHaveLength(4);
    // jest cannot load the validator.
    const validate = `require('@apidevtools/swagger-parser').validate(JSON.parse(process.argv[1]), { resolve: { external: false } })`;
    expect(await node(['-e', validate, JSON.stringify(document)])).toEqual({ ok: true, output: '' });
  });
});
