import { type Handle, type Of, tableOf } from '../registry/index.js';
import { type Instance, shared } from '../support/index.js';
import type { EventArguments, EventMethod, Events, KnownEvent } from '../transition/index.js';
import { checkedDetails, type MoveDetails } from './details.js';
import { rethrowNoted } from './driver-errors.js';
import { Machine, type StoreOptions } from './machine.js';
import { Mover } from './mover.js';
import { type MoveRecord, RowMoves } from './moves-table.js';
import { keyText } from './row-key.js';
import { Rows } from './rows.js';
import type { Binding } from './state-table.js';
import { type UpgradeRowsOptions, type UpgradeRowsProgress, upgradeRows } from './upgrade-rows.js';
import { Worker } from './worker.js';

const machines = shared('machines of stores', () => new WeakMap<object, Machine>());

/** The machine of a store, or `undefined` for any other value. */
export function machineOf(candidate: unknown): Machine | undefined {
  return machines.get(candidate as object);
}

/**
 * Moves the states of one table, safely among any number of processes. Each driver has a subclass.
 *
 * @typeParam Id - What names a row.
 * @typeParam Plain - The driver's own store, which `as` and `within` give.
 */
export abstract class StateStore<S extends Handle, Id, Plain> {
  private readonly machine: Machine;
  private readonly details: MoveDetails = {};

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
   * @returns The new state.
   */
  send<Event extends string>(
    id: Id,
    event: KnownEvent<Event, Events<Of<S>, Instance<S['kind']>>>,
    ...args: EventArguments<Of<S>, Event>
  ): Promise<Awaited<ReturnType<EventMethod<Of<S>, Event>>>>;
  async send(id: Id, event: string, ...args: unknown[]): Promise<unknown> {
    try {
      return await new Mover(this.machine, this.binding, this.details).send(this.keyOf(id), event, args);
    } catch (error) {
      rethrowNoted(error);
    }
  }

  /**
   * Starts the timeout and the effects of the state that a new row is in. Call it in the transaction that inserts the
   * row.
   */
  async start(id: Id): Promise<void> {
    return new Mover(this.machine, this.binding, this.details).start(this.keyOf(id)).catch(rethrowNoted);
  }

  /**
   * The same store, whose moves are recorded with an actor, a note or an idempotency key.
   *
   * @example `await store.as({ actor: 'user 7', key: requestId }).send(id, 'cancel')`
   */
  as(details: MoveDetails): Plain {
    return this.boundTo(this.binding, { ...this.details, ...checkedDetails(details) });
  }

  /** The moves of a row with their actors, notes and keys, oldest first. */
  async moves(id: Id): Promise<MoveRecord[]> {
    const { client } = this.binding;
    const rowId = await this.rowIdOf(id);
    await (await Rows.of(this.binding.table(), client)).needMovesTable(client).catch(rethrowNoted);
    return new RowMoves(client, this.machine.name, rowId).all().catch(rethrowNoted);
  }

  /**
   * Writes anew, in batches, every row that an upgrade step would change. It is safe beside live moves, and is no move
   * itself: no other column changes, and no effect runs.
   */
  async upgradeRows(options: UpgradeRowsOptions = {}): Promise<UpgradeRowsProgress> {
    return upgradeRows(this.binding, options).catch(rethrowNoted);
  }

  /**
   * The same store on another client, or with other details. It is never of a user's subclass: a copy would lack that
   * one's `#private` fields, and its arrow functions would go on moving outside the transaction.
   */
  protected boundTo(binding: Binding, details: MoveDetails = this.details): Plain {
    const { machine, plainClass } = this;
    return Object.assign(Object.create(plainClass.prototype), { machine, plainClass, binding, details }) as Plain;
  }

  /** A row's key as its history has it. */
  protected async rowIdOf(id: Id): Promise<string> {
    const { client } = this.binding;
    const key = this.keyOf(id);
    return Promise.resolve(Rows.of(this.binding.table(), client))
      .then((rows) => rows.rowIdOf(client, key))
      .catch(rethrowNoted);
  }

  private keyOf(id: Id): string[] {
    return this.binding.table().keyOf(id).map(keyText);
  }
}
