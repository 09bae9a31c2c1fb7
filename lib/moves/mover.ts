import { entryOf, handleOf, type VariantEntry } from '../registry/index.js';
import { DecodeError, DefinitionError, KindError, quote, TransitionError } from '../support/index.js';
import { graphOf, movesOf } from '../transition/index.js';
import type { SqlClient } from './client.js';
import { ColumnCodec } from './column-codec.js';
import type { AnyMove } from './effects/move.js';
import type { Edge } from './effects/selection.js';
import type { OpenRow } from './formats/row-format.js';
import type { MoveData } from './jobs.js';
import type { Machine } from './machine.js';
import type { CallOptions } from './move-details.js';
import { type LockedRow, RowAccess, type VisibleRow } from './row-access.js';
import type { Binding } from './state-table.js';
import type { Firing } from './timers.js';
import { type Trace, traceMove } from './tracing.js';
import type { UnitOfWork } from './unit-of-work.js';
import { VisitCheck } from './visit-check.js';
import type { OnWait } from './wait-reports.js';
import { writeMove } from './write-move.js';

/** Moves the rows of one table: lock, decide, write, record. */
export class Mover {
  readonly access: RowAccess;
  private readonly codec: ColumnCodec;

  /** @param origin - The move whose job or handler this is. Then there is no caller, and guards get no context. */
  constructor(
    private readonly machine: Machine,
    binding: Binding,
    call: CallOptions,
    private readonly origin?: MoveData,
  ) {
    this.access = new RowAccess(machine, binding, call, origin);
    const { place, collection } = this.access.table;
    this.codec = new ColumnCodec(machine.kind, place);
    if (collection) {
      const message = `${place} holds many variants, so it has no one state to move. Change it as any other column.`;
      throw new DefinitionError('COLUMN_WRONG_KIND', message);
    }
  }

  /** A mover for what follows a move, in its schema and with its context. */
  static after(move: MoveData, machine: Machine, binding: Binding = machine.home, onWait?: OnWait): Mover {
    return new Mover(machine, binding, { contextJson: move.context, onWait }, move);
  }

  /** Sends an event to a row, and gives its new state. */
  send(key: readonly string[], event: string, args: readonly unknown[]): Promise<object> {
    return this.traced(key, event, async (row, trace) => {
      if (!row) throw this.access.notFound();
      return (await this.earlierResult(row, event)) ?? this.apply(row, event, args, trace);
    });
  }

  /** Begins a visit to the state that a row is in. */
  start(key: readonly string[]): Promise<void> {
    return this.traced(key, undefined, async (row, trace) => {
      if (!row) throw this.access.notFound();
      if (await this.earlierResult(row, undefined)) return;
      const opened = openRow(row);
      const to = this.entryOf(opened.state);
      await row.moves?.claimStart(to.tag, this.access.table.rowName);
      trace.to = to.tag;
      await this.write(row, opened, { from: undefined, event: undefined, to, isStay: false }, opened.state);
    });
  }

  /** The state that a row is in. */
  async read(key: readonly string[], locks: boolean): Promise<object> {
    const { access } = this;
    const read = async (client: SqlClient): Promise<object> => {
      const row = await access.find(client, key, locks ? 'lock' : 'live');
      if (!row) throw access.notFound();
      return (await this.load(client, row)).state;
    };
    if (!locks) return access.read(read);
    return access.transact(({ transaction, isJoined }) => {
      if (isJoined) return read(transaction);
      throw new KindError(
        'LOCK_NEEDS_TRANSACTION',
        'stateOf() was told to lock its row outside a transaction, where the lock would end at once. Call it on store.within(transaction).',
      );
    });
  }

  /** Sends a timeout's event to the state of a locked row, unless a guard refuses it. */
  async fire(row: LockedRow, state: object, firing: Firing): Promise<void> {
    const { event } = firing.timer;
    if (!handleOf(this.machine.kind).can(state, event)) return;
    const trace: Trace = { store: this.machine.name, rowId: row.rowId, event, from: undefined, to: undefined };
    await traceMove(trace, () => this.apply(row, event, [], trace, firing));
  }

  /** The value of a handler's parameter. Its states and its context are its own copies. */
  toMove(data: MoveData, isLastAttempt: boolean): AnyMove {
    const { id, rowId, key, event, actor, note } = data;
    const { access } = this;
    const visit = this.visitCheckOf(data);
    return {
      id,
      rowId,
      event,
      actor,
      note,
      context: access.context,
      isLastAttempt,
      at: new Date(data.at),
      before: data.before && this.open(data.before.json),
      after: this.open(data.after.json),
      send: (next, ...args) =>
        this.traced(key, next, async (row, trace, { transaction }) =>
          (await visit.isCurrent(transaction, row)) ? this.apply(row as LockedRow, next, args, trace) : undefined,
        ),
      isCurrent: () => access.read(async (client) => visit.isCurrent(client, await access.find(client, key, 'live'))),
    };
  }

  /** Checks on the visit that a move began, or in which it stayed. */
  visitCheckOf(move: MoveData): VisitCheck {
    return new VisitCheck(
      this.access,
      move,
      (state) => this.entryOf(state) === this.entryOf(this.open(move.after.json)),
    );
  }

  /** Opens a state that was stored in a job, or under an idempotency key. */
  open(json: string): object {
    return this.codec.open(JSON.parse(json));
  }

  /** The state of a locked row. */
  stateOf(row: LockedRow): object {
    return openRow(row).state;
  }

  /** The variant of a state. Throws where it is none. */
  entryOf(state: unknown): VariantEntry {
    return entryOf(this.machine.kind, state, `send on ${this.access.table.place}`);
  }

  /** Whether an event of a state has `stay` among its targets. */
  mayStay(from: VariantEntry, event: string): boolean {
    return movesOf(graphOf(from.table), from).get(event)?.stays === true;
  }

  /** The handle's `send` and `allowed`, with the caller's context for guards. */
  private get transitions(): Pick<ReturnType<typeof handleOf>, 'send' | 'allowed'> {
    const handle = handleOf(this.machine.kind);
    return this.origin || this.access.call.contextJson === undefined ? handle : handle.given(this.access.context);
  }

  private traced<T>(
    key: readonly string[],
    event: string | undefined,
    work: (row: LockedRow | undefined, trace: Trace, unit: UnitOfWork) => Promise<T>,
  ): Promise<T> {
    const rowId = key.length === 1 ? (key[0] as string) : JSON.stringify(key);
    const trace: Trace = { store: this.machine.name, rowId, event, from: undefined, to: undefined };
    return traceMove(trace, () =>
      this.access.withLock(key, (row, unit) => {
        if (row) trace.rowId = row.rowId;
        return work(row, trace, unit);
      }),
    );
  }

  private async load(client: SqlClient, row: VisibleRow): Promise<OpenRow> {
    const loading = this.access.table.load?.(client, row.rows.conditionFor(row.key));
    return openRow(row, loading && ((await loading) ?? null));
  }

  /** Sends an event to the state of a locked row, and writes all that follows. */
  private async apply(
    row: LockedRow,
    event: string,
    args: readonly unknown[],
    trace: Trace,
    firing?: Firing,
  ): Promise<object> {
    const opened = await this.load(row.unit.transaction, row);
    const from = this.entryOf(opened.state);
    trace.from = from.tag;
    const next = (await this.transitions.send(opened.state, event, ...args)) as object;
    const to = this.entryOf(next);
    trace.to = to.tag;
    await this.write(row, opened, { from, event, to, isStay: to === from && this.mayStay(from, event) }, next, firing);
    return next;
  }

  private write(row: LockedRow, opened: OpenRow, edge: Edge, state: object, firing?: Firing): Promise<void> {
    const { machine, codec } = this;
    const toMove = (data: MoveData): AnyMove =>
      Mover.after(data, machine, this.bindingFor(row.unit)).toMove(data, false);
    const change = edge.from && opened.changeTo(state);
    const jsonOf = (side: 'before' | 'after'): string =>
      side === 'before' ? opened.json() : (change?.json() ?? JSON.stringify(codec.store(state)));
    const before = (): object => this.open(opened.json());
    return writeMove({ machine, call: this.access.call, row, edge, state, change, firing, before, jsonOf, toMove });
  }

  /** Binds `@OnMove` handlers to the move's transaction. A `Move` that is kept after it ends uses the pool. */
  private bindingFor(unit: UnitOfWork): Binding {
    const { machine, access } = this;
    return {
      get client() {
        return unit.phase === 'over' ? machine.home.client : unit.transaction;
      },
      table: () => access.table,
    };
  }

  /** The state that the idempotency key gave when it was first used on this row. */
  private async earlierResult(row: LockedRow, event: string | undefined): Promise<object | undefined> {
    const { key } = this.access.call;
    const earlier = key === undefined ? undefined : await row.moves?.withKey(key);
    if (!earlier) return undefined;
    if (earlier.event === (event ?? null)) return this.open(earlier.result);
    const [first, now] = [earlier.event, event].map((name) => (typeof name === 'string' ? quote(name) : 'start()'));
    const state = this.stateOf(row);
    throw new TransitionError(
      'TRANSITION_KEY_REUSED',
      `This idempotency key was used for ${first} on this row, and so cannot be used for ${now}. Use a new key for each request.`,
      {
        kind: this.machine.kind.name,
        state: this.entryOf(state).tag,
        event: event ?? 'start',
        allowed: this.transitions.allowed(state),
      },
    );
  }
}

/** Opens a row's state. Where it cannot, the error says which row to mend. */
function openRow({ rows, text, rowId }: VisibleRow, loaded?: unknown): OpenRow {
  try {
    return rows.format.open(text, loaded);
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
    const { code, message, issues, cause } = error;
    throw new DecodeError(
      code,
      `${message}\nThe row is ${quote(rowId)}.`,
      issues,
      cause === undefined ? {} : { cause },
    );
  }
}
