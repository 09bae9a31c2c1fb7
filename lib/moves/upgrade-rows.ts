import { DefinitionError, describe, KindError } from '../support/index.js';
import { updateUntouched } from './batch-update.js';
import { rethrowWithoutValues } from './driver-errors.js';
import type { RowChange } from './formats/row-format.js';
import type { RowAccess } from './row-access.js';
import { allConditions, Rows, type StoredRow } from './rows.js';

/** How far `upgradeRows` has come. The counts are those of one call. */
export interface UpgradeRowsProgress {
  /** The rows that were read. */
  readonly scanned: number;
  /** The rows that were old, and are written anew. */
  readonly upgraded: number;
  /** The rows that did not open, and were handed to `onError`. */
  readonly failed: number;
  /** Give it as `after` to go on from here, in this process or another. */
  readonly cursor: string | undefined;
  /** Whether the end of the table was reached. */
  readonly isDone: boolean;
}

/** The options of `upgradeRows`. */
export interface UpgradeRowsOptions {
  /** How many rows are read at once. Default: 500. */
  batchSize?: number;
  /** The `cursor` of an earlier call. */
  after?: string | undefined;
  /** Ends the call after the current batch. It then returns, with `isDone` false. */
  signal?: AbortSignal;
  /** Called after each batch, and awaited. */
  onProgress?(progress: UpgradeRowsProgress): unknown;
  /** Called for each row that does not open, which is left as it is. Without it, the first such row ends the call. */
  onError?(error: Error, rowId: string): unknown;
}

/** Writes the old rows of a table anew, in the order of their keys. Holds one batch in memory, and no lock for long. */
export async function upgradeRows(access: RowAccess, options: UpgradeRowsOptions): Promise<UpgradeRowsProgress> {
  const { batchSize = 500, signal } = options;
  if (!Number.isSafeInteger(batchSize) || batchSize < 1) {
    throw new DefinitionError('OPTION_INVALID', '`batchSize` of upgradeRows must be a whole number of at least 1.');
  }
  const rows = await access.read((client) => Rows.of(access.table, client, access.filter));
  const upgrade = new RowUpgrader(access, rows, options);
  let progress: UpgradeRowsProgress = { scanned: 0, upgraded: 0, failed: 0, cursor: options.after, isDone: false };
  while (!progress.isDone && !signal?.aborted) {
    const batch = await upgrade.read(progress.cursor, batchSize);
    const upgraded = await upgrade.write(batch);
    const last = batch.at(-1);
    progress = {
      scanned: progress.scanned + batch.length,
      upgraded: progress.upgraded + upgraded,
      failed: upgrade.failed,
      cursor: last ? JSON.stringify(last.key) : progress.cursor,
      isDone: batch.length < batchSize,
    };
    await options.onProgress?.(progress);
  }
  return progress;
}

class RowUpgrader {
  failed = 0;

  constructor(
    private readonly access: RowAccess,
    private readonly rows: Rows,
    private readonly options: UpgradeRowsOptions,
  ) {}

  async read(cursor: string | undefined, limit: number): Promise<StoredRow[]> {
    const { names, keyTypes, selection, table } = this.rows;
    const keys = names.keys.map((key) => `source.${key}`).join(', ');
    const isAfter = `(${keys}) > (${keyTypes.map((type, index) => `$${index + 1}::text::${type}`).join(', ')})`;
    const parameters = cursor === undefined ? [] : keyIn(cursor, keyTypes.length);
    const filterSql = this.rows.andFilterSql(this.access.filter, parameters);
    const wanted = allConditions(table.ownRows, cursor === undefined ? undefined : isAfter) + filterSql;
    // One more, to see whether the last row shares its key with the next.
    const sql = `SELECT ${selection} FROM ${names.table} source WHERE ${wanted} ORDER BY ${keys} LIMIT ${limit + 1}`;
    const found = await this.access.read((client) => client.query(sql, parameters));
    const batch = found.map((row) => this.rows.toRow(row));
    if (new Set(batch.map(({ key }) => JSON.stringify(key))).size < batch.length) throw this.rows.keyIsNotUnique();
    return batch.slice(0, limit);
  }

  /** Gives the number of rows that were written. */
  async write(batch: readonly StoredRow[]): Promise<number> {
    const changes: [StoredRow, RowChange][] = [];
    for (const row of batch) {
      try {
        const change = this.rows.format.upgrade(row.text);
        if (!change) continue;
        const { writer } = this.rows;
        if (writer.refusalOf(change.assignments))
          await this.access.read((client) => writer.checkLimits(client, change.assignments));
        changes.push([row, change]);
      } catch (error) {
        await this.report(error, row);
      }
    }
    if (changes.length === 0) return 0;
    // The batch `UPDATE` cannot check a `where` filter, so with one each row is locked and written by itself.
    const written =
      this.access.filter.length > 0
        ? new Set<number>()
        : await this.access.transact(({ transaction }) => updateUntouched(transaction, this.rows, changes));
    let count = written.size;
    for (const [index, [row]] of changes.entries()) if (!written.has(index)) count += await this.writeUnderLock(row);
    return count;
  }

  /** Waits for the lock of a row that is in use, and reads it again. */
  private async writeUnderLock(stale: StoredRow): Promise<number> {
    const { format, writer } = this.rows;
    try {
      return await this.access.transact(async ({ transaction }) => {
        const found = await this.rows.find(transaction, stale.key, this.access.filter, 'upgrade');
        const change = found && format.upgrade(found.text);
        if (!change) return 0;
        await writer.write(transaction, stale.key, change).catch(rethrowWithoutValues);
        return 1;
      });
    } catch (error) {
      await this.report(error, stale);
      return 0;
    }
  }

  private async report(cause: unknown, { rowId }: StoredRow): Promise<void> {
    if (!(cause instanceof KindError)) throw cause;
    if (!this.options.onError) {
      const message = `upgradeRows stopped at the row ${JSON.stringify(rowId)}, which is left as it was. Mend it, or pass over such rows with \`onError\`. ${cause.message}`;
      throw new KindError('ROW_NOT_UPGRADED', message, { cause });
    }
    this.failed += 1;
    await this.options.onError(cause, rowId);
  }
}

function keyIn(cursor: string, length: number): string[] {
  try {
    const key: unknown = JSON.parse(cursor);
    if (Array.isArray(key) && key.length === length && key.every((part) => typeof part === 'string')) return key;
  } catch {
    // Refused below, like any other text that is no cursor.
  }
  const message = `\`after\` of upgradeRows needs the \`cursor\` of an earlier call on this table, but is ${describe(cursor)} that is none.`;
  throw new DefinitionError('OPTION_INVALID', message);
}
