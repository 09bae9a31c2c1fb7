// As main.ts, for MikroORM 7, which needs a newer Node than the repository's.
import { defineEntity, MikroORM, p, Type } from '@mikro-orm/postgresql';
import { columns } from 'sealed-kinds';
import { fromKysely, SqlStore } from 'sealed-kinds/postgres';
import { exercise } from './exercise';
import { Granted, Loans, options } from './loans';

/** MikroORM's own type for a `date` takes only text, and the loan's field is a `Date`. */
class Day extends Type<Date | null, string | null> {
  override convertToDatabaseValue = (day: Date | null) => day && day.toISOString().slice(0, 10);
  override convertToJSValue = (text: string | null) => (text === null ? null : new Date(text));
}

const LoanRow = defineEntity({
  name: 'LoanRow',
  tableName: 'loans',
  properties: {
    id: p.integer().primary(),
    status: p.enum(['asked', 'granted'] as const),
    purpose: p.string().nullable(),
    months: p.smallint().nullable(),
    amount: p.decimal().nullable(),
    serial: p.bigint('string').nullable(),
    officer: p.uuid().nullable(),
    isFixed: p.boolean().nullable(),
    dueOn: p.type(Day).runtimeType('Date').nullable(),
    signedAt: p.datetime().columnType('timestamp').nullable(),
    paidAt: p.datetime().nullable(),
    labels: p.array().nullable(),
    terms: p.json<{ fine_print: string }>().nullable(),
    rates: p.json<number[]>().columnType('json').nullable(),
    data: p.json<object>(),
  },
});

async function main(clientUrl: string) {
  const { em } = await MikroORM.init({ clientUrl, entities: [LoanRow] });
  const mapped = columns(Loans, options);
  const where = { status: mapped.valuesOf(Granted) };
  await exercise(new Date('2024-05-01'), {
    insert(id, state) {
      const unit = em.fork();
      unit.create(LoanRow, { id, ...mapped.toRow(state) });
      return unit.flush();
    },
    async update(id, state) {
      const unit = em.fork();
      unit.assign(await unit.findOneOrFail(LoanRow, id), mapped.toRow(state));
      await unit.flush();
    },
    granted: async () => (await em.fork().find(LoanRow, where, { orderBy: { id: 'asc' } })).map(mapped.fromRow),
    store: new SqlStore(Loans, { ...fromKysely(em.getKysely()), timeZone: 'UTC' }, { table: 'loans', columns: mapped }),
  });
}

void main(process.argv[3]!).then(() => process.stdout.write('done', () => process.exit()));
