import { Type } from 'class-transformer';
import { Allow, IsDate, IsInt, IsNumber, IsOptional } from 'class-validator';
import { columns, CREATE_MOVES_TABLE, Holds, Kind, make, seal, Variant } from 'sealed-kinds';
import { type SqlClient, SqlStore } from 'sealed-kinds/postgres';
import { TestJobs } from 'sealed-kinds/testing';
import { boxOf } from '../../columns/boxes';
import { Lamps } from '../../moves/lamps';
import { Plans } from '../../moves/plans';
import type { TestDatabase } from '../support/services';

@Kind()
abstract class Step {}

@Variant(Step, {
  transitions: () => ({ retry: Waiting, finish: Done }),
  timeout: { event: 'finish', at: (step) => step.dueAt },
})
class Waiting extends Step {
  @IsOptional() @Type(() => Date) @IsDate() dueAt?: Date;
  @Type(() => Date) @IsDate() since!: Date;
  @IsInt() tries!: number;
  retry(): Waiting {
    return make(Waiting, { since: this.since, tries: this.tries + 1 });
  }
  finish(): Done {
    return make(Done, { since: this.since });
  }
}

@Variant(Step)
class Done extends Step {
  /** Nothing says that this is a date, so its text would come back as text. */
  @Allow() since: unknown;
}

const Steps = seal(Step, { waiting: Waiting, done: Done });
const StepColumns = columns(Steps, { tag: 'type', fields: { dueAt: 'due_at' }, rest: 'data' });

/** What a move keeps of the JSON that other code wrote. */
export function jsonBehaviour(database: TestDatabase, client: () => SqlClient): void {
  describe('a type beside JSON', () => {
    const since = '2024-05-01T12:00:00.123456+00:00';
    const data = async () => (await database.query('SELECT data FROM steps'))[0].data;
    const storeWith = (jobs = new TestJobs()) =>
      new SqlStore(Steps, client(), { table: 'steps', columns: StepColumns, jobs, effects: [] });
    beforeAll(() => database.query(CREATE_MOVES_TABLE));
    beforeEach(async () => {
      await database.query(
        'DROP TABLE IF EXISTS steps; TRUNCATE sealed_kinds_moves; CREATE TABLE steps (id int PRIMARY KEY, type text, due_at timestamptz, data jsonb)',
      );
      await database.query(`INSERT INTO steps VALUES (1, 'waiting', '2030-01-02Z', $1)`, [
        { since, tries: 1, type: 'sms', legacy: [{ $ref: '#' }] },
      ]);
    });

    it('keeps the spelling of what it does not change, and the keys that no field knows', async () => {
      await storeWith().send(1, 'retry');
      expect(await data()).toEqual({ since, tries: 2, type: 'sms', legacy: [{ $ref: '#' }] });
    });

    it('fires a timeout from a column, and writes a date in full where the next variant would misread its text', async () => {
      const jobs = new TestJobs(new Date('2030-01-01'));
      await storeWith(jobs).start(1);
      await jobs.advanceTo(new Date('2030-01-02'));
      expect(await data()).toEqual({
        since: { $date: '2024-05-01T12:00:00.123Z' },
        type: 'sms',
        legacy: [{ $ref: '#' }],
      });
    });

    it('leaves a row with an unknown status as it is, and finds no visit in one without a status', async () => {
      const jobs = new TestJobs(new Date('2030-01-01'));
      await storeWith(jobs).start(1);
      await database.query('UPDATE steps SET type = NULL');
      await jobs.advanceTo(new Date('2030-01-03'));
      await database.query(`UPDATE steps SET type = 'paused'`);
      const plans = new SqlStore(Plans, client(), {
        table: 'steps',
        columns: columns(Plans, { tag: 'type', rest: 'data' }),
        jobs: new TestJobs(),
      });
      await expect(plans.send(1, 'cancel')).rejects.toMatchObject({ code: 'TRANSITION_NOT_ALLOWED', state: 'other' });
      expect(await data()).toMatchObject({ since, tries: 1 });
    });

    it('upgrades rows that change different columns in one batch, and keeps their other values', async () => {
      await database.query(`
        CREATE TABLE lamps (id int PRIMARY KEY, change text, source numeric, free json);
        INSERT INTO lamps VALUES (1, 'on', NULL, '{"level":7}'), (2, 'on', 1.50, '{"$version":1}'), (3, 'off', 9, NULL), (4, 'on', 0, '{"$version":1}')`);
      const mapped = columns(Lamps, { tag: 'change', fields: { watts: 'source' }, rest: 'free' });
      expect(await new SqlStore(Lamps, client(), { table: 'lamps', columns: mapped }).upgradeRows()).toMatchObject({
        upgraded: 4,
      });
      const rows = await database.query('SELECT change, source, free FROM lamps ORDER BY id');
      const free = { $version: 2 };
      expect(rows.map(Object.values)).toEqual([
        ['on', '7', free],
        ['on', '1.50', free],
        ['off', '9', free],
        ['off', '0', free],
      ]);
    });

    it('keeps the unknown keys where the compiled classes do not show their fields', async () => {
      @Kind()
      abstract class Job {}
      @Variant(Job, { transitions: () => ({ touch: Queued }) })
      class Queued extends Job {
        touch() {
          return new Queued();
        }
      }
      const Jobs = seal(Job, { waiting: Queued });
      await new SqlStore(Jobs, client(), {
        table: 'steps',
        columns: columns(Jobs, { tag: 'type', rest: 'data' }),
      }).send(1, 'touch');
      expect(await data()).toMatchObject({ since, tries: 1, type: 'sms' });
    });

    it('brings fields from `rest` to their new columns with every digit, and clears nothing', async () => {
      @Kind({ upgrades: [(row) => row] })
      abstract class Sale {}
      @Variant(Sale)
      class Sold extends Sale {
        @IsNumber() price!: number;
        @Type(() => Date) @IsDate() at!: Date;
      }
      @Variant(Sale)
      class Lost extends Sale {
        @Allow() reason: unknown;
      }
      const Sales = seal(Sale, { sold: Sold, lost: Lost });
      await database.query(`
        CREATE TABLE sales (id int PRIMARY KEY, status text, price numeric, at timestamptz, reason text, data jsonb);
        INSERT INTO sales VALUES (1, 'sold', NULL, NULL, 'old', '{"price": 1234567.123456789012345, "at": "${since}"}')`);
      const fields = { price: 'price', at: 'at', reason: 'reason' };
      const mapped = columns(Sales, { tag: 'status', fields, clear: ['reason'], rest: 'data' });
      await new SqlStore(Sales, client(), { table: 'sales', columns: mapped }).upgradeRows();
      expect(await database.query(`SELECT price, at = '${since}' AS same, reason, data FROM sales`)).toEqual([
        { price: '1234567.123456789012345', same: true, reason: 'old', data: { $version: 1 } },
      ]);
    });

    it.each([
      ['array', [{ type: 'on', level: 7 }], [{ type: 'on', $version: 2, watts: 7 }]],
      ['set', { $set: [{ type: 'on', level: 7 }] }, { $set: [{ type: 'on', $version: 2, watts: 7 }] }],
    ] as const)('upgrades the variants of another kind in an %s, once', async (as, old, upgraded) => {
      await database.query(
        'DROP TABLE IF EXISTS rooms; CREATE TABLE rooms (id int PRIMARY KEY, status text, count int, held jsonb)',
      );
      await database.query(`INSERT INTO rooms VALUES (1, 'full', 0, $1)`, [JSON.stringify(old)]);
      const { Boxes, BoxColumns } = boxOf(Holds(() => Lamps, { as }));
      const store = new SqlStore(Boxes, client(), { table: 'rooms', columns: BoxColumns });
      expect([await store.upgradeRows(), await store.upgradeRows()]).toMatchObject([{ upgraded: 1 }, { upgraded: 0 }]);
      expect(await database.query('SELECT held FROM rooms')).toEqual([{ held: upgraded }]);
    });
  });

  describe.each(['a jsonb column', 'a column of its own', 'rest'])('a large integer in %s', (place) => {
    const { Boxes, BoxColumns } = boxOf();
    const [options, held] = {
      'a jsonb column': [{ column: 'data' }, `data -> 'held'`],
      'a column of its own': [{ columns: BoxColumns }, 'held'],
      rest: [{ columns: columns(Boxes, { tag: 'status', rest: 'data' }) }, `data -> 'held'`],
    }[place] as [any, string];

    async function change(json: string, next: (held: any) => unknown) {
      await database.query(`
        DROP TABLE IF EXISTS large;
        CREATE TABLE large (id int PRIMARY KEY, status text, count int, held jsonb, data jsonb);
        INSERT INTO large VALUES (1, 'full', 0, '${json}', '{"type": "full", "held": ${json}}')`);
      const store = new SqlStore(Boxes, client(), { table: 'large', ...options });
      const code = await store.send(1, 'change', next).then(
        () => undefined,
        (error) => error.code,
      );
      return [code, (await database.query(`SELECT (${held})::text AS json FROM large`))[0].json];
    }

    it('keeps its digits beside a change, and wherever it is moved to', async () => {
      const ids = '[9007199254740993, 9007199254740992, "9007199254740995", 1.10]';
      expect(await change(`{"n": 1, "ids": ${ids}}`, (old) => ({ ...old, n: 2 }))).toEqual([
        undefined,
        `{"n": 2, "ids": ${ids}}`,
      ]);
      expect(await change('{"id": -12345678901234567891}', ({ id }) => [id])).toEqual([
        undefined,
        '[-12345678901234567891]',
      ]);
      expect(await change('[9007199254740993]', () => [5])).toEqual([undefined, '[5]']);
      expect(await change('[1e400]', (old) => [...old, 1])).toEqual([undefined, `[1${'0'.repeat(400)}, 1]`]);
      expect(await change('[1e21]', ([large]) => [large * 2])).toEqual([undefined, '[2000000000000000000000]']);
    });

    it('is not written where its digits cannot be told', async () => {
      const twins = '[9007199254740993, 9007199254740992]';
      expect(await change('[12345678901234567891]', ([id]) => [String(id)])).toEqual([
        'NUMBER_WOULD_ROUND',
        '[12345678901234567891]',
      ]);
      expect(await change(twins, (old) => old.slice(1))).toEqual(['NUMBER_WOULD_ROUND', twins]);
      expect(await change('[9007199254740993]', ([id]) => [id + 2])).toEqual([
        'NUMBER_WOULD_ROUND',
        '[9007199254740993]',
      ]);
    });
  });
}
