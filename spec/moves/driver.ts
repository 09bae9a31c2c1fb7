import { CREATE_MOVES_TABLE, type StoreOptions } from 'sealed-kinds';

/** What the behaviour suites of this folder need of a driver. A transaction is the driver's own object for one. */
export interface Driver {
  /** Runs SQL on the pool, or in a transaction, and gives its rows. */
  query(sql: string, parameters?: unknown[], transaction?: any): Promise<any[]>;
  /** A new store on the table `machines`, whose key is `id` and whose column is `state`. */
  store(kind: any, options?: StoreOptions): any;
  /** Runs work in a transaction of the caller's. */
  transaction<T>(work: (transaction: any) => Promise<T>): Promise<T>;
  within(store: any, transaction: any): any;
  /** Set where the store moves ordinary columns, which a trigger mirrors in `state`. */
  isMapped?: boolean;
}

/** Gives the tables of the suites, empty, to each test of the enclosing block. Returns helpers for them. */
export function useTables(driver: Driver) {
  beforeAll(async () => {
    await driver.query('CREATE TABLE IF NOT EXISTS machines (id int PRIMARY KEY, state jsonb)');
    await driver.query('CREATE TABLE IF NOT EXISTS ledger (line text)');
    await driver.query(CREATE_MOVES_TABLE);
  });
  beforeEach(async () => {
    for (const table of ['machines', 'ledger', 'sealed_kinds_moves']) await driver.query(`DELETE FROM ${table}`);
  });

  return {
    /** Inserts a row, or overwrites it past the store. */
    put: (id: number, stored: unknown, transaction?: any) =>
      driver.query(
        'INSERT INTO machines VALUES ($1::text::int, $2::text::jsonb) ON CONFLICT (id) DO UPDATE SET state = excluded.state',
        [String(id), JSON.stringify(stored)],
        transaction,
      ),
    async stored(id: number) {
      const [row] = await driver.query('SELECT state::text AS json FROM machines WHERE id = $1::text::int', [`${id}`]);
      return JSON.parse(row.json);
    },
    book: (line: string, transaction?: any) =>
      driver.query('INSERT INTO ledger VALUES ($1::text)', [line], transaction),
    ledger: async () => (await driver.query('SELECT line FROM ledger ORDER BY line')).map(({ line }) => line),
  };
}
