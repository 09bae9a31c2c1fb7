import { IsInt, IsObject, IsOptional, IsString } from 'class-validator';
import { columns, Kind, seal, Variant } from 'sealed-kinds';
import { TestDatabase } from '../support/services';

const database = new TestDatabase();
beforeAll(() => database.create());
afterAll(() => database.drop());

function billsWith(options: { upgrades?: any[]; hasFallback?: boolean }) {
  @Kind({ upgrades: options.upgrades })
  abstract class Bill {}
  @Variant(Bill, { aliases: ['new'] })
  class Open extends Bill {
    @IsOptional() @IsInt() cents?: number;
  }
  @Variant(Bill)
  class Paid extends Bill {
    @IsInt() cents!: number;
    @IsObject() receipt!: object;
    @IsString() "it's $by"!: string;
  }
  @Variant(Bill, { fallback: options.hasFallback })
  class Other extends Bill {}
  const Bills = seal(Bill, { open: Open, "paid'); --\\": Paid, other: Other });
  return columns(Bills, { tag: 'a"b', fields: { cents: 'cents', receipt: 'receipt' }, rest: 'data' });
}

/** Every combination of some values for each column, with whether the condition holds for it. */
async function verdictsOf(condition: string, versions: number[]) {
  const data = [
    null,
    [],
    ...versions.flatMap(($version) =>
      [{}, { "it's $by": null }, { "it's $by": 'Ada' }].map((own) => ({ ...own, ...($version && { $version }) })),
    ),
  ];
  return database.query(
    `SELECT *, ${condition} AS fits
    FROM unnest($1::text[]) AS s ("a""b"), unnest('{5,NULL}'::int[]) AS c (cents),
      unnest('{"{}","null",NULL}'::json[]) AS r (receipt), unnest($2::jsonb[]) AS d (data)`,
    [
      ['open', 'new', "paid'); --\\", 'other', 'held', null],
      [null, ...data.map((json) => JSON.stringify(json))],
    ],
  );
}

it.each([[false], [true]])('holds for exactly the rows that open (with a fallback: %s)', async (hasFallback) => {
  const { constraint, fromRow } = billsWith({ hasFallback });
  const opens = (row: object) => {
    try {
      return fromRow(row) !== undefined;
    } catch {
      return false;
    }
  };
  const rows = await verdictsOf(constraint(), [0]);
  expect(rows.filter((row) => row.fits !== opens(row))).toEqual([]);
  expect(new Set(rows.map(({ fits }) => fits))).toEqual(new Set([true, false]));
});

it('demands the fields of the present version alone, and lets a status pass that a step has yet to change', async () => {
  const { constraint } = billsWith({ upgrades: [{ retags: ['held'], run: () => ({ type: 'open' }) }] });
  const rows = await verdictsOf(constraint(), [0, 1, 2]);
  const versionsThatFit = (status: string) =>
    new Set(
      rows
        .filter((row) => row.fits && row['a"b']?.startsWith(status) && !row.cents)
        .map(({ data }) => data?.$version ?? 0),
    );
  expect([versionsThatFit('paid'), versionsThatFit('held')]).toEqual([new Set([0, 2]), new Set([0])]);
});

it('lets the database refuse a row', async () => {
  await database.query(
    `CREATE TABLE bills ("a""b" text, cents int, receipt json, data jsonb, CONSTRAINT fits CHECK (${billsWith({}).constraint()}))`,
  );
  await database.query(`INSERT INTO bills VALUES ('open')`);
  for (const status of ['lost', "paid'); --\\", null]) {
    await expect(database.query('INSERT INTO bills VALUES ($1)', [status])).rejects.toMatchObject({
      constraint: 'fits',
    });
  }
});
