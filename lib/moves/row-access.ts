import { KindError } from '../support/index.js';
import type { SqlClient } from './client.js';
import { isLocationOf, restoreSearchPath } from './job-location.js';
import type { MoveData } from './jobs.js';
import { locate, withMovesOf } from './location.js';
import type { Machine } from './machine.js';
import type { CallOptions } from './move-details.js';
import { missingMovesTable } from './moves-table.js';
import type { RowFilter } from './row-filter.js';
import { RowMoves } from './row-moves.js';
import { type FoundRow, type RowLookup, Rows } from './rows.js';
import type { Binding, StateTable } from './state-table.js';
import { registerRowLock, runUnitOfWork, type UnitOfWork } from './unit-of-work.js';
import { reportWaitsAround } from './wait-reports.js';

/** A row as one connection sees it. */
export interface VisibleRow extends FoundRow {
  readonly rows: Rows;
  /** Its moves, where the database has the package's table. */
  readonly moves: RowMoves | undefined;
}

/** A row that a move has locked. */
export interface LockedRow extends VisibleRow {
  readonly unit: UnitOfWork;
}

/** Access to a table's rows for one caller or one job. It applies `prepare`, `where` and the job's `search_path`. */
export class RowAccess {
  readonly table: StateTable;
  readonly filter: RowFilter;

  /** @param origin - The move whose job or handler this is. */
  constructor(
    readonly machine: Machine,
    readonly binding: Binding,
    readonly call: CallOptions,
    private readonly origin?: MoveData,
  ) {
    this.table = binding.table();
    this.filter = call.filter ?? [];
  }

  /** A copy of the caller's context. */
  get context(): unknown {
    return this.call.contextJson === undefined ? undefined : JSON.parse(this.call.contextJson);
  }

  private get needsMoves(): boolean {
    const { actor, note, key } = this.call;
    return (this.machine.queue ?? actor ?? note ?? key) !== undefined;
  }

  /** Runs work in the caller's transaction, or else in a new one that is prepared for it. */
  transact<T>(work: (unit: UnitOfWork) => Promise<T>, row = '', lane?: string): Promise<T> {
    const { origin, machine } = this;
    const { prepare } = machine.options;
    const prepared = async (unit: UnitOfWork): Promise<T> => {
      if (!unit.isJoined) {
        await prepare?.(unit.transaction.native, this.context);
        if (origin) await restoreSearchPath(origin, unit.transaction, this.table, machine.name);
      }
      return work(unit);
    };
    const { client } = this.binding;
    const { onWait } = this.call;
    if (onWait) return reportWaitsAround((move) => runUnitOfWork(client, row, move, lane), prepared, onWait);
    return runUnitOfWork(client, row, prepared, lane);
  }

  /** Runs queries, in a transaction only where the connection would not see the right rows without one. */
  async read<T>(work: (client: SqlClient) => Promise<T>): Promise<T> {
    const { origin, binding } = this;
    const { client } = binding;
    // On a single connection, an open transaction may be another caller's move, which was prepared for that caller.
    const isReady =
      !this.machine.options.prepare && (!origin || isLocationOf(origin, await locate(client, this.table)));
    return isReady ? work(client) : this.transact(({ transaction }) => work(transaction));
  }

  /** Does a move's work on a row that is locked for it. The row is `undefined` where there is none that may move. */
  async withLock<T>(
    key: readonly string[],
    work: (row: LockedRow | undefined, unit: UnitOfWork) => Promise<T>,
  ): Promise<T> {
    const { machine } = this;
    machine.checkCanMove();
    machine.queue?.checkIsOpen();
    let openTransaction: string | undefined;
    const result = await this.inLane(`${machine.name} ${JSON.stringify(key)}`, async (unit) => {
      const row = await this.find(unit.transaction, key, unit.isJoined ? 'joinedMove' : 'lock');
      if (!row) return work(undefined, unit);
      if (this.needsMoves && !row.moves) throw missingMovesTable(this.table.place);
      if (row.backend !== undefined) registerRowLock(unit, row.backend);
      openTransaction = row.transactionId;
      return await work(Object.assign(row, { unit }), unit);
    });
    machine.queue?.notify?.(openTransaction);
    return result;
  }

  /** Reads one row, if it passes the `where` filter. */
  async find(client: SqlClient, key: readonly string[], lookup: RowLookup): Promise<VisibleRow | undefined> {
    const rows = await Rows.of(this.table, client, this.filter);
    if (rows.isKeyedByPolicy) this.machine.reportPartialKey(this.table);
    // The migration may have run since the catalog was read.
    rows.keepsMoves ||= this.needsMoves;
    const row = await rows.find(client, key, this.filter, lookup);
    if (!row) return undefined;
    const location = row.location?.otherMovesSchema
      ? await withMovesOf(this.machine.name, client, row.location)
      : row.location;
    const moves = location?.movesSchema ? new RowMoves(client, this.machine.name, location, row.rowId) : undefined;
    return Object.assign(row, { rows, moves });
  }

  /** Reads a row's moves or history. They outlive the row, but are refused if a missing row may be another tenant's. */
  readRecords<T>(key: readonly string[], read: (client: SqlClient, rowId: string) => Promise<T>): Promise<T> {
    return this.read(async (client) => {
      const row = await this.find(client, key, 'evenDeleted');
      if (row) return read(client, row.rowId);
      const rows = await Rows.of(this.table, client);
      // Row-level security sees a tenant only inside a transaction in which someone has set it.
      const mayBeOthers = this.filter.length > 0 || ((await client.inTransaction) && (await rows.mayHide(client)));
      if (mayBeOthers) throw this.notFound();
      return read(client, await rows.rowIdOf(client, key));
    });
  }

  /** The record of a row's moves, whether or not the row is there. */
  async movesOf(client: SqlClient, rowId: string): Promise<RowMoves> {
    const location = await withMovesOf(this.machine.name, client, await locate(client, this.table));
    if (!location.movesSchema) throw missingMovesTable(this.table.place);
    (await Rows.of(this.table, client)).keepsMoves = true;
    return new RowMoves(client, this.machine.name, location, rowId);
  }

  /** A row that `where` excludes gives the same error, so that callers cannot learn of other tenants' rows. */
  notFound(): KindError {
    return new KindError(
      'ROW_NOT_FOUND',
      `No ${this.table.rowName} has this primary key, so there is no state to move.`,
    );
  }

  /** Queues a move by row and schema, so that it does not wait for another tenant's row with the same key. */
  private async inLane<T>(row: string, work: (unit: UnitOfWork) => Promise<T>): Promise<T> {
    const { origin, machine, binding, table } = this;
    if (origin) return this.transact(work, row, `job ${origin.schema}`);
    const mayChooseSchema = machine.options.prepare && table.schema === undefined && !binding.client.connection;
    if (!mayChooseSchema) return this.transact(work, row);
    // Finding the schema that `prepare` sets costs a transaction, so it is done only where the key is already busy.
    if (machine.busyKeys.has(row)) {
      const { schema } = await this.read((client) => locate(client, table));
      return this.transact(work, row, schema);
    }
    machine.busyKeys.add(row);
    try {
      return await this.transact(work, row);
    } finally {
      machine.busyKeys.delete(row);
    }
  }
}
