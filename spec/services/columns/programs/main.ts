// Compiled against each client's own types, with no cast. Its arguments are a client and a database's address.
import { deepStrictEqual } from 'node:assert';
import { PrismaPg } from '@prisma/adapter-pg';
import { eq, inArray, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import * as drizzlePg from 'drizzle-orm/pg-core';
import { CamelCasePlugin, type ColumnType, type JSONColumnType, Kysely, MysqlDialect, PostgresDialect } from 'kysely';
import { model, mongo, Schema } from 'mongoose';
import { createPool } from 'mysql2';
import { Pool } from 'pg';
import { columns } from 'sealed-kinds';
import { fromDrizzle, fromKysely, fromPrisma, SqlStore } from 'sealed-kinds/postgres';
import { KindStore } from 'sealed-kinds/typeorm';
import { Column, DataSource, Entity, In, PrimaryColumn } from 'typeorm';
import { type Client, exercise } from './exercise';
import { PrismaClient } from './generated';
import { Asked, Granted, grantedOn, Loans, options } from './loans';

const [, , client = '', url = ''] = process.argv;
const [localDay, utcDay] = [new Date(2024, 4, 1), new Date('2024-05-01')];
const LoanColumns = columns(Loans, options);

interface LoanTable<Labels> {
  id: number;
  status: 'asked' | 'granted';
  purpose: string | null;
  months: number | null;
  amount: string | null;
  serial: ColumnType<string, string | number | bigint> | null;
  officer: string | null;
  isFixed: boolean | null;
  dueOn: Date | null;
  signedAt: Date | null;
  paidAt: Date | null;
  labels: Labels | null;
  terms: JSONColumnType<object> | null;
  rates: JSONColumnType<number[]> | null;
  data: JSONColumnType<object>;
}

function onKysely<Labels>(db: Kysely<{ loans: LoanTable<Labels | string[]> }>, mapped: typeof LoanColumns): Client {
  const found = db.selectFrom('loans').selectAll().where('status', 'in', mapped.valuesOf(Granted)).orderBy('id');
  return {
    insert: (id, state) =>
      db
        .insertInto('loans')
        .values({ id, ...mapped.toRow(state) })
        .execute(),
    update: (id, state) => db.updateTable('loans').set(mapped.toRow(state)).where('id', '=', id).execute(),
    granted: async () => (await found.execute()).map(mapped.fromRow),
  };
}
const plugins = [new CamelCasePlugin({ maintainNestedObjectKeys: true })];

const clients: Record<string, () => Promise<void>> = {
  Prisma() {
    const prisma = new PrismaClient({ adapter: new PrismaPg({ connectionString: url }) });
    const mapped = columns(Loans, {
      ...options,
      values: { asked: 'ASKED', granted: 'GRANTED' },
      sqlValues: { ASKED: 'asked', GRANTED: 'granted' },
    });
    const where = { status: { in: mapped.valuesOf(Granted) } };
    return exercise(utcDay, {
      insert: (id, state) => prisma.loan.create({ data: { id, ...mapped.toRow(state) } }),
      update: (id, state) => prisma.loan.update({ where: { id }, data: mapped.toRow(state) }),
      granted: async () => (await prisma.loan.findMany({ where, orderBy: { id: 'asc' } })).map(mapped.fromRow),
      store: new SqlStore(Loans, fromPrisma(prisma), { table: 'loans', columns: mapped }),
    });
  },

  Drizzle() {
    const {
      bigint,
      boolean,
      date,
      integer,
      json,
      jsonb,
      numeric,
      pgEnum,
      pgTable,
      smallint,
      text,
      timestamp,
      uuid,
      varchar,
    } = drizzlePg;
    const loans = pgTable('loans', {
      id: integer().primaryKey(),
      status: pgEnum('loan_status', ['asked', 'granted'])().notNull(),
      purpose: varchar(),
      months: smallint(),
      amount: numeric(),
      serial: bigint({ mode: 'bigint' }),
      officer: uuid(),
      isFixed: boolean('is_fixed'),
      dueOn: date('due_on', { mode: 'date' }),
      signedAt: timestamp('signed_at'),
      paidAt: timestamp('paid_at', { withTimezone: true }),
      labels: text().array(),
      terms: jsonb().$type<{ fine_print: string }>(),
      rates: json(),
      data: jsonb().notNull(),
    });
    const db = drizzle(url);
    const isGranted = inArray(loans.status, LoanColumns.valuesOf(Granted));
    return exercise(utcDay, {
      insert: (id, state) => db.insert(loans).values({ id, ...LoanColumns.toRow(state) }),
      update: (id, state) => db.update(loans).set(LoanColumns.toRow(state)).where(eq(loans.id, id)),
      granted: async () => (await db.select().from(loans).where(isGranted).orderBy(loans.id)).map(LoanColumns.fromRow),
      store: new SqlStore(Loans, fromDrizzle(db, sql), { table: 'loans', columns: LoanColumns }),
    });
  },

  Kysely() {
    const dialect = new PostgresDialect({ pool: new Pool({ connectionString: url }) });
    const db = new Kysely<{ loans: LoanTable<string[]> }>({ dialect, plugins });
    // pg would send an array as PostgreSQL's own, and not as JSON.
    const mapped = columns(Loans, { ...options, jsonText: ['rates'] });
    const store = new SqlStore(Loans, fromKysely(db), { table: 'loans', columns: mapped });
    return exercise(localDay, { ...onKysely(db, mapped), store });
  },

  'Kysely on MariaDB'() {
    const dialect = new MysqlDialect({ pool: createPool({ uri: url, supportBigNumbers: true }) });
    const db = new Kysely<{ loans: LoanTable<string[]> }>({ dialect, plugins });
    return exercise(
      localDay,
      onKysely(db, columns(Loans, { ...options, jsonText: ['labels', 'terms', 'rates', 'data'] })),
    );
  },

  async TypeORM() {
    enum Status {
      Asked = 'asked',
      Granted = 'granted',
    }
    @Entity('loans')
    class LoanRow {
      @PrimaryColumn() id!: number;
      @Column('enum', { enum: Status }) status!: Status;
      @Column('varchar') purpose!: string | null;
      @Column('smallint') months!: number | null;
      @Column('numeric') amount!: string | null;
      @Column('bigint') serial!: string | null;
      @Column('uuid') officer!: string | null;
      @Column('boolean', { name: 'is_fixed' }) isFixed!: boolean | null;
      @Column('date', { name: 'due_on' }) dueOn!: string | null;
      @Column('timestamp', { name: 'signed_at' }) signedAt!: Date | null;
      @Column('timestamptz', { name: 'paid_at' }) paidAt!: Date | null;
      @Column('text', { array: true }) labels!: string[] | null;
      @Column('jsonb') terms!: { fine_print: string } | null;
      @Column('json') rates!: number[] | null;
      @Column('jsonb') data!: Record<string, unknown>;
    }
    const rows = (await new DataSource({ type: 'postgres', url, entities: [LoanRow] }).initialize()).getRepository(
      LoanRow,
    );
    const mapped = columns(Loans, { ...options, values: { asked: Status.Asked, granted: Status.Granted } });
    const where = { status: In(mapped.valuesOf(Granted)) };
    return exercise(localDay, {
      insert: (id, state) => rows.save({ id, ...mapped.toRow(state) }),
      update: (id, state) => rows.update(id, mapped.toRow(state)),
      granted: async () => (await rows.find({ where, order: { id: 'ASC' } })).map(mapped.fromRow),
      store: new KindStore(Loans, rows, mapped),
    });
  },

  // What Mongoose would send to a server goes through BSON, and back as a server's answer would.
  async Mongoose() {
    const { BigInt, Decimal128, Mixed } = Schema.Types;
    const scalars = {
      status: String,
      purpose: String,
      months: Number,
      amount: Decimal128,
      serial: BigInt,
      officer: String,
      isFixed: Boolean,
    };
    const others = {
      dueOn: Date,
      signedAt: Date,
      paidAt: Date,
      labels: [String],
      terms: Mixed,
      rates: [Number],
      data: Mixed,
    };
    const Model = model('Loan', new Schema({ ...scalars, ...others }));
    for (const state of [new Asked(), grantedOn(utcDay)]) {
      const answer = mongo.BSON.deserialize(mongo.BSON.serialize(new Model(LoanColumns.toRow(state))));
      for (const row of [answer, Model.hydrate(answer)]) deepStrictEqual(LoanColumns.fromRow(row), state);
    }
  },
};

void clients[client]!().then(() => process.stdout.write('done', () => process.exit()));
