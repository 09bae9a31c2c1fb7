import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { eventually } from '../../samples/pull-requests/eventually';
import { doorTables } from '../support/doors';
import { useDoors } from '../support/use-doors';

const { database, role, service, rings, hears } = useDoors();
beforeEach(() => database.query(`${doorTables(20)}; GRANT ALL ON ALL TABLES IN SCHEMA public TO ${role}`));

it('starts under a role that owns the empty schema for jobs, and may not create one', async () => {
  await database.query(`CREATE SCHEMA sealed_kinds_jobs AUTHORIZATION ${role}`);
  const { jobs, open } = service({ role });
  await jobs.start();
  await open(1);
  await hears(1);
});

describe("a store's name", () => {
  const long = Array.from({ length: 24 }, (_, at) => createHash('sha256').update(`${at}`).digest('hex')).join('');
  const names = [
    ...['двери.состояние', 'окна.состояние', 'front door', 'front_door', `it's "open"`, 'a\\b', 'a\\\\b', 'a/b'],
    ...['$1', '$$', '%', 'a%I', 'constructor', '__proto__', long, `${long}.`],
  ];

  it('may be any text, and has a queue to itself', async () => {
    const writer = service({ names, work: false });
    await writer.jobs.start();
    for (const at of names.keys()) await writer.open(at + 1, at);
    await service({ names }).jobs.start();
    await eventually(async () => expect(await rings()).toEqual(names.map((store, at) => ({ store, id: at + 1 }))));
    expect(await database.query('SELECT FROM sealed_kinds_jobs.queue')).toHaveLength(names.length);
  });

  it('is what a failed job shows', async () => {
    const { jobs, open } = service({ names: ['двери'], retries: 0, before: () => Promise.reject(new Error('Mute.')) });
    await jobs.start();
    await open(1);
    await eventually(async () => expect(await jobs.failed()).toMatchObject([{ store: 'двери' }]));
  });
});

describe('a move on a pool of one connection', () => {
  async function failureAfter(change: string): Promise<unknown> {
    const { jobs, open } = service({ connections: 1, work: false });
    await jobs.start();
    await open(1);
    await database.query(change);
    const failure = await open(2).catch((error) => error);
    expect(await database.query(`SELECT id FROM doors WHERE state ->> 'type' = 'open'`)).toEqual([{ id: 1 }]);
    return failure;
  }

  it('says that its queue has been deleted', async () => {
    const change = `DELETE FROM sealed_kinds_jobs.job; SELECT sealed_kinds_jobs.delete_queue('doors.state')`;
    expect(String(await failureAfter(change))).toMatch(/JOBS_NOT_STARTED.*"doors.state" has been deleted/);
  });

  it('fails without the data of a job that is refused', async () => {
    const failure = await failureAfter('ALTER TABLE sealed_kinds_jobs.job ADD CHECK (false) NOT VALID');
    expect(failure).toMatchObject({ code: '23514' });
    expect(inspect(failure)).not.toContain('Failing row');
  });
});
