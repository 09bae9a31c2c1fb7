import { EventEmitter } from 'node:events';
import { PGlite, type Results, types } from '@electric-sql/pglite';

type Callback<Values extends unknown[] = []> = (error: unknown, ...values: Partial<Values>) => void;

/**
 * PGlite, which is PostgreSQL compiled to WebAssembly, behind the part of `pg.Pool` that TypeORM uses.
 *
 * PGlite has one connection. It is lent to one caller at a time, since transactions that shared it would commit and
 * roll back one another's work. So code inside a transaction must use that transaction's manager, or it waits for ever.
 */
export class EmbeddedPool extends EventEmitter {
  private readonly database: Promise<PGlite>;
  private lastLoan: Promise<unknown> = Promise.resolve();

  /** Without a `directory`, the data lives in memory. */
  constructor({ directory }: { directory?: string }) {
    super();
    this.database = PGlite.create({ dataDir: directory, parsers: { [types.INT8]: String } });
  }

  connect(callback: Callback<[connection: this, release: () => void]>): void {
    this.lastLoan = this.lastLoan
      .then(() => this.database)
      .then(
        () => new Promise<void>((release) => callback(null, this, () => release())),
        (error: unknown) => callback(error),
      );
  }

  async query(sql: string, parameters?: unknown[]): Promise<Results & { rowCount: number }> {
    const result = await (await this.database).query<Results['rows'][number]>(sql, parameters);
    return { ...result, rowCount: result.affectedRows ?? result.rows.length };
  }

  end(callback: Callback): void {
    this.database.then((database) => database.close()).then(() => callback(null), callback);
  }
}
