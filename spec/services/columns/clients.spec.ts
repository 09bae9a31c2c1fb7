import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { peerSet, scratchOnPeers } from '../../peers/sets';
import { compilers, node, userOptions, writeFiles } from '../../support/processes';
import { generatePrismaClient } from '../postgres/prisma';
import { required, TestDatabase } from '../support/services';

const folder = scratchOnPeers('columns');
const database = new TestDatabase();
let compilerOutput: string;
const hasMikroOrm = peerSet === 'newest';
const programs = ['main.ts', ...(hasMikroOrm ? ['mikro-orm.ts'] : [])];

/** In processes of their own, since clients differ on the zone of a `timestamp` and a `date`. */
const ZONES = ['America/Los_Angeles', 'Asia/Tokyo'];
const exercise = (client: string, url: string, TZ: string) =>
  node([join(folder, client === 'MikroORM' ? 'mikro-orm.js' : 'main.js'), client, url], {
    env: { ...process.env, TZ },
  });

beforeAll(async () => {
  await database.create();
  await database.query(`
    CREATE TYPE loan_status AS ENUM ('asked', 'granted');
    CREATE TABLE loans (
      id int PRIMARY KEY, status loan_status NOT NULL, purpose varchar(40), months smallint, amount numeric(30, 2),
      serial bigint, officer uuid, is_fixed boolean, due_on date, signed_at timestamp, paid_at timestamptz, labels text[],
      terms jsonb, rates json, data jsonb NOT NULL
    )`);
  await generatePrismaClient(folder);
  const sources = [...programs, 'exercise.ts', 'loans.ts'].map((name) => [
    name,
    readFileSync(join(__dirname, 'programs', name), 'utf8'),
  ]);
  const tsconfig = { compilerOptions: { ...userOptions, rootDir: '.' }, files: programs };
  writeFiles(folder, { ...Object.fromEntries(sources), 'tsconfig.json': tsconfig });
  compilerOutput = (await node([compilers['7'], '-p', folder])).output;
});
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await database.drop();
});

it("gives rows and statuses that fit each client's own types", () => {
  expect(compilerOutput).toBe('');
});

describe.each(ZONES)('in %s', (zone) => {
  it.each(['Prisma', 'Drizzle', 'Kysely', hasMikroOrm ? 'MikroORM' : 'TypeORM'])(
    'agrees with %s on every value, as the store does',
    async (client) => {
      await database.query('TRUNCATE loans');
      expect(await exercise(client, database.url, zone)).toEqual({ ok: true, output: 'done' });
      expect(await database.query('SELECT DISTINCT due_on::text FROM loans')).toEqual([{ due_on: '2024-05-01' }]);
    },
  );

  it('reads and writes the rows of MariaDB', async () => {
    const server = required('MARIADB_URL', 'mysql://root@127.0.0.1:3306/test');
    const name = `sealed_kinds_${randomUUID().replaceAll('-', '')}`;
    const connection = await createConnection(server);
    try {
      await connection.query(`CREATE DATABASE ${name} CHARACTER SET utf8mb4`);
      await connection.query(`
        CREATE TABLE ${name}.loans (
          id int PRIMARY KEY, status enum('asked', 'granted') NOT NULL, purpose varchar(40), months smallint,
          amount decimal(30, 2), serial bigint, officer uuid, is_fixed boolean, due_on date, signed_at datetime(3),
          paid_at timestamp(3) NULL, labels json, terms json, rates json, data json NOT NULL
        )`);
      const url = Object.assign(new URL(server), { pathname: name }).href;
      expect(await exercise('Kysely on MariaDB', url, zone)).toEqual({ ok: true, output: 'done' });
    } finally {
      await connection.query(`DROP DATABASE IF EXISTS ${name}`).finally(() => connection.end());
    }
  });
});

it("reads and writes Mongoose's documents", async () => {
  expect(await exercise('Mongoose', '', 'UTC')).toEqual({ ok: true, output: 'done' });
});
