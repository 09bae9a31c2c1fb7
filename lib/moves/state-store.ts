import { type Handle, type Of, tableOf } from '../registry/index.js';
import type { ContextOf } from '../registry/index.js';
import { type Instance, isObject, KindError, shared } from '../support/index.js';
import type { EventArguments, EventMethod, Events, KnownEvent } from '../transition/index.js';
import type { SqlClient } from './client.js';
import { markDriverErrorAndRethrow } from './driver-errors.js';
import { Machine, type StoreOptions } from './machine.js';
import { type CallOptions, type MoveDetails, parseDetails } from './move-details.js';
import { Mover } from './mover.js';
import type { MoveRecord } from './moves-table.js';
import { RowAccess } from './row-access.js';
import { parseWhere } from './row-filter.js';
import { isKeyValue, keyText } from './row-key.js';
import type { Binding } from './state-table.js';
import { upgradeRows, type UpgradeRowsOptions, type UpgradeRowsProgress } from './upgrade-rows.js';
import { Worker } from './worker.js';

const machines = shared('machines of stores', () => new WeakMap<object, Machine>());

/** The machine of a store, or `undefined` for any other value. */
export function machineOf(candidate: unknown): Machine | undefined {
  return machines.get(candidate as object);
}

/**
 * Moves the states of one table, safely among any number of processes. Each driver has a subclass.
 *
 * A move holds one connection while it waits for its row, and while its event's method and its `@OnMove` handlers run.
 * Moves leave one connection of the pool free, so they all finish on a pool of two or more, if each method needs only
 * one further connection at a time. The moves of one row queue in the process, so on a pool of three or more, one
 * locked row holds up no other. PGlite has one connection, so there every query inside a move must use its transaction.
 *
 * @typeParam Id - What names a row.
 * @typeParam Plain - The driver's own store, which `as`, `where` and `within` give.
 * @typeParam Conditions - What `where` takes.
 */
export abstract class StateStore<S extends Handle, Id, Plain, Conditions = object> {
  private readonly machine: Machine;
  private readonly details: CallOptions = {};

  /** @param plainClass - The driver's own class. */
  protected constructor(
    kind: S,
    protected readonly binding: Binding,
    options: StoreOptions,
    private readonly plainClass: { readonly name: string; readonly prototype: object },
  ) {
    this.machine = new Machine(tableOf(kind, plainClass.name), binding, options);
    this.machine.queue = options.jobs?.attach(new Worker(this.machine));
    machines.set(this, this.machine);
  }

  /**
   * Locks the row, sends the event to its state, and writes the new state, its history and its jobs, all in one
   * transaction. Where the event is refused, or its method or an `@OnMove` handler throws, nothing is written.
   *
   * An id that the key's column cannot hold is PostgreSQL's own error, so validate an id that comes from a request. The
   * client's connection timeout limits the wait for a connection, and PostgreSQL's `lock_timeout` the wait for the row.
   *
   * @returns The new state.
   */
  send<Event extends string>(
    id: Id,
    event: KnownEvent<Event, Events<Of<S>, Instance<S['kind']>>>,
    ...args: EventArguments<Of<S>, Event>
  ): Promise<Awaited<ReturnType<EventMethod<Of<S>, Event>>>>;
  async send(id: Id, event: string, ...args: unknown[]): Promise<unknown> {
    return new Mover(this.machine, this.binding, this.details)
      .send(this.keyOf(id), event, args)
      .catch(markDriverErrorAndRethrow);
  }

  /**
   * Starts the timeouts and the effects of the state that a new row is in. Call it in the transaction that inserts the
   * row. A second call throws `ROW_ALREADY_STARTED`, unless both have the same idempotency key.
   */
  async start(id: Id): Promise<void> {
    return new Mover(this.machine, this.binding, this.details).start(this.keyOf(id)).catch(markDriverErrorAndRethrow);
  }

  /**
   * The state that a row is in.
   *
   * @param options - With `lock`, no move changes the row until the transaction given to `within` ends.
   */
  async stateOf(id: Id, options: { readonly lock?: boolean } = {}): Promise<Of<S>> {
    const { lock = false, ...others } = isObject(options) ? options : { lock: null };
    if (typeof lock !== 'boolean' || Object.keys(others).length > 0) {
      throw new KindError('OPTION_INVALID', 'stateOf() takes only { lock: true } or { lock: false } after the id.');
    }
    const mover = new Mover(this.machine, this.binding, this.details);
    return mover.read(this.keyOf(id), lock).catch(markDriverErrorAndRethrow) as Promise<Of<S>>;
  }

  /**
   * The same store, whose moves have an actor, a note, an idempotency key or a context.
   *
   * @example `await store.as({ actor: 'user 7', key: requestId }).send(id, 'cancel')`
   */
  as(details: MoveDetails<ContextOf<Instance<S['kind']>>>): Plain {
    return this.boundTo(this.binding, { ...this.details, ...parseDetails(details) });
  }

  /**
   * The same store, for only the rows that have these values. Any other row is `ROW_NOT_FOUND`. `undefined` is an error.
   *
   * `null` finds the rows that have no value, and a second `where` narrows the first. It applies to `send`, `start`,
   * `stateOf`, `moves`, `history` and `upgradeRows`. The moves of a deleted row are `ROW_NOT_FOUND` too, since only the
   * row could show whose they are.
   *
   * @example `await store.where({ tenantId }).send(id, 'cancel')`
   */
  where(conditions: Conditions): Plain {
    const { details } = this;
    return this.boundTo(this.binding, { ...details, filter: [...(details.filter ?? []), ...parseWhere(conditions)] });
  }

  /** The moves of a row with their actors, notes and keys, oldest first. */
  async moves(id: Id): Promise<MoveRecord[]> {
    const access = new RowAccess(this.machine, this.binding, this.details);
    return this.readRecordsOf(id, async (client, rowId) => (await access.movesOf(client, rowId)).all());
  }

  /**
   * Writes anew, in batches, every row that an upgrade step would change, soft-deleted ones too. It is safe beside live
   * moves, and is no move itself: no other column changes, no `clear` applies, and no effect runs.
   */
  async upgradeRows(options: UpgradeRowsOptions = {}): Promise<UpgradeRowsProgress> {
    return upgradeRows(new RowAccess(this.machine, this.binding, this.details), options).catch(
      markDriverErrorAndRethrow,
    );
  }

  /**
   * The same store on another client, or with other details. It is of the driver's class, not of a user's subclass: a
   * copy would lack its `#private` fields, and its arrow functions would still use the original store.
   */
  protected boundTo(binding: Binding, details: CallOptions = this.details): Plain {
    const { machine, plainClass } = this;
    return Object.assign(Object.create(plainClass.prototype), { machine, plainClass, binding, details }) as Plain;
  }

  /** A row's key as its history has it. */
  protected async rowIdOf(id: Id): Promise<string> {
    return this.readRecordsOf(id, async (_, rowId) => rowId);
  }

  /**
   * @internal Reads what is recorded of a row, if this caller may see that row.
   * @param history - The quoted name of the table that is read, unless that is the package's own.
   */
  protected async readRecordsOf<T>(
    id: Id,
    read: (client: SqlClient, rowId: string) => Promise<T>,
    history?: string,
  ): Promise<T> {
    const checked = async (client: SqlClient, rowId: string): Promise<T> => {
      if (history !== undefined) await this.machine.warnOfSharedHistory(client, history);
      return read(client, rowId);
    };
    return new RowAccess(this.machine, this.binding, this.details)
      .readRecords(this.keyOf(id), checked)
      .catch(markDriverErrorAndRethrow);
  }

  private keyOf(id: Id): string[] {
    const key = this.binding.table().keyOf(id).map(keyText);
    if (isObject(id) && !isKeyValue(id) && !this.details.filter) this.machine.warnOfIgnoredColumns(id);
    return key;
  }
}
