import { useDoors } from '../../services/support/use-doors';
import { doorTables } from '../../services/support/doors';

/** How a later release of pg-boss might word its SQL. */
let mockReword = (sql: string) => sql;

jest.mock('pg-boss', () => {
  const real = jest.requireActual('pg-boss');
  const reworded = (db: any) => ({
    executeSql: (sql: string, values: unknown) => db.executeSql(mockReword(sql), values),
  });
  class PgBoss extends real.PgBoss {
    constructor(options: any) {
      super({ ...options, db: reworded(options.db) });
    }

    insert(queue: string, jobs: unknown, options: any) {
      return super.insert(queue, jobs, { db: reworded(options.db) });
    }
  }
  const getConstructionPlans = (schema: string) => mockReword(real.getConstructionPlans(schema));
  return { ...real, __esModule: true, PgBoss, getConstructionPlans };
});

const { database, service } = useDoors();

it.each([
  ['BEGIN;', 'START TRANSACTION;', '"BEGIN;" and "COMMIT;" around a script'],
  ['CREATE SCHEMA IF NOT EXISTS', 'create schema if not exists', '"CREATE SCHEMA IF NOT EXISTS sealed_kinds_jobs" in'],
  ['version(version) VALUES', 'version VALUES', "the tables' version in getConstructionPlans()"],
  ['q.table_name as "table"', 'q.table_name as "tableName"', '`table` in the row of a queue'],
  ['$1::text::json', 'CAST($1 AS json)', 'a cast of the parameter $1 to JSON'],
])('refuses a pg-boss that has reworded %s, and names its version', async (text, changed, lack) => {
  mockReword = (sql) => sql.replace(text, () => changed);
  await database.query(`${doorTables(1)}; CREATE SCHEMA sealed_kinds_jobs`);
  const { jobs } = service({ work: false });
  // The second replica finds the tables, and so compares their version.
  const error = await jobs
    .install()
    .then(() => service().jobs.install())
    .catch((error) => error);
  expect(error).toMatchObject({ code: 'PEER_UNSUPPORTED', message: expect.stringContaining(lack) });
  expect(error.message).toMatch(/needs pg-boss .* but 12\.\d+\.\d+ lacks/);
});
