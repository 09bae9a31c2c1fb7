import { entryOf, handleOf, type VariantEntry } from '../registry/index.js';
import { DefinitionError, isThenable, KindError, quote, TransitionError } from '../support/index.js';
import { type LockedRow, writeArrival } from './arrival.js';
import { ColumnCodec } from './column-codec.js';
import type { MoveDetails } from './details.js';
import type { AnyMove } from './effects/move.js';
import type { Edge } from './effects/selection.js';
import type { OpenRow } from './formats/row-format.js';
import type { MoveData } from './jobs.js';
import type { Machine } from './machine.js';
import { RowMoves } from './moves-table.js';
import { Rows, type StoredRow } from './rows.js';
import type { Binding, StateTable } from './state-table.js';
import { holdLock, takeTurn, type Turn } from './turns.js';

/** Moves the rows of one table: lock, decide, write, record. */
export class Mover {
  private readonly table: StateTable;
  private readonly codec: ColumnCodec;

  constructor(
    private readonly machine: Machine,
    private readonly binding: Binding,
    private readonly details: MoveDetails = {},
  ) {
    this.table = binding.table();
    this.codec = new ColumnCodec(machine.kind, this.table.place);
    if (this.table.collection) {
      const message = `${this.table.place} holds many variants, so it has no one state to move. Change it as any other column.`;
      throw new DefinitionError('COLUMN_WRONG_KIND', message);
    }
  }

  /** Sends an event to a row, and gives its new state. */
  send(key: readonly string[], event: string, args: readonly unknown[]): Promise<object> {
    return this.withLock(key, (row) => {
      if (!row) throw this.notFound();
      if (this.details.key === undefined) return this.apply(row, event, args);
      return this.earlierResult(row, event).then((earlier) => earlier ?? this.apply(row, event, args));
    });
  }

  /** Begins a visit to the state that a row is in. */
  start(key: readonly string[]): Promise<void> {
    return this.withLock(key, async (row) => {
      if (!row) throw this.notFound();
      if (await this.earlierResult(row, undefined)) return;
      const opened = row.rows.format.open(row.text);
      const to = this.entryOf(opened.state);
      if ((await row.moves?.latest())?.to === to.tag) {
        throw new KindError(
          'ROW_ALREADY_STARTED',
          `This ${this.table.rowName} has been started or moved before, and start() would repeat its effects. To make start() repeatable, give it a key with as(). Where a deleted row had the same primary key, delete its moves from sealed_kinds_moves.`,
        );
      }
      await this.arrive(row, opened, { from: undefined, event: undefined, to }, opened.state);
    });
  }

  /** Does work on a locked row, unless the visit that a move began is over. */
  duringVisit<T>(move: MoveData, work: (row: LockedRow) => Promise<T>): Promise<T | undefined> {
    return this.withLock(move.key, async (row) =>
      row && (await this.isInVisit(row.rows, row, row.moves, move)) ? work(row) : undefined,
    );
  }

  /** Sends an event to the state of a locked row, and writes all that follows. */
  async apply(row: LockedRow, event: string, args: readonly unknown[]): Promise<object> {
    const loading = this.table.load?.(row.turn.transaction, row.rows.conditionFor(row.key));
    const opened = row.rows.format.open(row.text, loading && ((await loading) ?? null));
    const { state } = opened;
    const from = this.entryOf(state);
    const sent = handleOf(this.machine.kind).send(state, event, ...args);
    const next = (isThenable(sent) ? await sent : sent) as object;
    await this.arrive(row, opened, { from, event, to: this.entryOf(next) }, next);
    return next;
  }

  /** The value of a handler's parameter. Its states are its own copies. */
  toMove(data: MoveData): AnyMove {
    const { id, rowId, event, actor, note } = data;
    return {
      id,
      rowId,
      event,
      actor,
      note,
      at: new Date(data.at),
      before: data.before && this.open(data.before.json),
      after: this.open(data.after.json),
      send: (next, ...args) => this.duringVisit(data, (row) => this.apply(row, next, args)),
      isCurrent: async () => {
        const { client } = this.binding;
        const rows = await Rows.of(this.table, client);
        const row = await rows.find(client, data.key);
        const moves = rows.keepsMoves ? new RowMoves(client, this.machine.name, rowId) : undefined;
        return row !== undefined && this.isInVisit(rows, row, moves, data);
      },
    };
  }

  /** The state that a job or a key has kept. */
  open(json: string): object {
    return this.codec.open(JSON.parse(json));
  }

  /** The state of a locked row. */
  stateOf(row: LockedRow): object {
    return row.rows.format.open(row.text).state;
  }

  /** The variant of a state. Throws where it is none. */
  entryOf(state: unknown): VariantEntry {
    return entryOf(this.machine.kind, state, `send on ${this.table.place}`);
  }

  private async withLock<T>(key: readonly string[], work: (row: LockedRow | undefined) => Promise<T>): Promise<T> {
    const { machine, details } = this;
    machine.checkCanMove();
    machine.queue?.checkIsOpen();
    const needsMoves = machine.queue !== undefined || Object.keys(details).length > 0;
    const result = await takeTurn(this.binding.client, `${machine.name} ${JSON.stringify(key)}`, async (turn) => {
      const { transaction } = turn;
      const rows = Rows.known(this.table) ?? (await Rows.of(this.table, transaction));
      if (needsMoves && !rows.keepsMoves) await rows.needMovesTable(transaction);
      const row = await rows.lock(transaction, key, turn.isJoined);
      if (!row) return work(undefined);
      if (row.backend !== undefined) holdLock(turn, row.backend);
      const moves = rows.keepsMoves ? new RowMoves(transaction, machine.name, row.rowId) : undefined;
      return await work({ key: row.key, rowId: row.rowId, text: row.text, turn, rows, moves });
    });
    machine.queue?.notify?.();
    return result;
  }

  private arrive(row: LockedRow, opened: OpenRow, edge: Edge, state: object): Promise<void> {
    const { machine, codec, details } = this;
    const toMove = (data: MoveData): AnyMove => this.inTurn(row.turn).toMove(data);
    const change = edge.from && opened.changeTo(state);
    const jsonOf = (side: 'before' | 'after'): string =>
      side === 'before' ? opened.json() : (change?.json() ?? JSON.stringify(codec.store(state)));
    return writeArrival({ machine, details, row, edge, state, change, jsonOf, toMove });
  }

  /** A mover for the handlers of a move. One may keep it, and by then the transaction's connection may be someone else's. */
  private inTurn(turn: Turn): Mover {
    const { machine, table } = this;
    return new Mover(machine, {
      get client() {
        return turn.phase === 'over' ? machine.home.client : turn.transaction;
      },
      table: () => table,
    });
  }

  /** The state that the idempotency key gave when it was first used on this row. */
  private async earlierResult(row: LockedRow, event: string | undefined): Promise<object | undefined> {
    const earlier = this.details.key === undefined ? undefined : await row.moves?.withKey(this.details.key);
    if (!earlier) return undefined;
    if (earlier.event === (event ?? null)) return this.open(earlier.result);
    const [first, now] = [earlier.event, event].map((name) => (typeof name === 'string' ? quote(name) : 'start()'));
    const state = this.stateOf(row);
    const { kind } = this.machine;
    throw new TransitionError(
      'TRANSITION_KEY_REUSED',
      `This idempotency key was used for ${first} on this row, and so cannot be used for ${now}. Use a new key for each request.`,
      {
        kind: kind.name,
        state: this.entryOf(state).tag,
        event: event ?? 'start',
        allowed: handleOf(kind).allowed(state),
      },
    );
  }

  private async isInVisit(
    { format }: Rows,
    row: StoredRow,
    moves: RowMoves | undefined,
    move: MoveData,
  ): Promise<boolean> {
    if (format.isEmpty(row.text) || (moves && (await moves.latest())?.id !== move.id)) return false;
    // A state that was written past the store has no record. Tags would not do: an upgrade may have changed them.
    return this.entryOf(format.open(row.text).state) === this.entryOf(this.open(move.after.json));
  }

  private notFound(): KindError {
    return new KindError(
      'ROW_NOT_FOUND',
      `No ${this.table.rowName} has this primary key, so there is no state to move.`,
    );
  }
}
