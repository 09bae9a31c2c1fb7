import { timeoutOf } from '../transition/index.js';
import type { MoveDetails } from './details.js';
import { rethrowWithoutValues } from './driver-errors.js';
import type { Handler } from './effects/handlers.js';
import type { AnyMove } from './effects/move.js';
import type { Edge } from './effects/selection.js';
import type { Change } from './formats/row-format.js';
import type { Job, MoveData } from './jobs.js';
import type { Machine } from './machine.js';
import type { RowMoves } from './moves-table.js';
import type { Rows, StoredRow } from './rows.js';
import { allOrNothing, type Turn } from './turns.js';

/** A row whose lock a move holds. */
export interface LockedRow extends StoredRow {
  readonly turn: Turn;
  readonly rows: Rows;
  /** Its moves, where the database has the package's table. */
  readonly moves: RowMoves | undefined;
}

/** A move that has been decided, and is yet to be written. */
export interface Arrival {
  readonly machine: Machine;
  readonly details: MoveDetails;
  readonly row: LockedRow;
  readonly edge: Edge;
  readonly state: object;
  /** What it does to the row. `start` finds the state already there. */
  readonly change: Change | undefined;
  /** The stored form of the old state and of the new one, as text. */
  jsonOf(side: 'before' | 'after'): string;
  /** Makes the parameter of an `@OnMove` handler. */
  toMove(data: MoveData): AnyMove;
}

/** PostgreSQL cannot read a later date as JavaScript writes it, and no such timeout will ever be due. */
const END_OF_TIME = Date.UTC(10_000, 0);

/** Writes the state, the history, the record and the jobs of a move, and runs its `@OnMove` handlers. */
export function writeArrival(arrival: Arrival): Promise<void> {
  const handlers = arrival.machine.handlers.onMove.filter(({ selects }) => selects(arrival.edge));
  if (handlers.length === 0 && !arrival.row.moves) return writeState(arrival);
  return writeAndRecord(arrival, handlers);
}

async function writeAndRecord(arrival: Arrival, handlers: readonly Handler[]): Promise<void> {
  const { row, edge, state } = arrival;
  const { turn } = row;
  // What can throw is worked out before the first write, so that the caller's transaction stays as it was.
  const json = arrival.jsonOf('after');
  timeoutOf(edge.to)?.dueAt(state, new Date());

  const write = (): Promise<MoveData> =>
    writeState(arrival)
      .then(() => record(arrival, json))
      .catch(rethrowWithoutValues);
  if (handlers.length === 0) return void (await write());
  await allOrNothing(turn, async () => {
    const move = await write();
    turn.phase = 'written';
    for (const handler of handlers) await handler.call(arrival.toMove(move), turn.transaction.native);
  });
}

/** The job for a deadline, if there is one. */
export function timeoutJobs(move: MoveData, dueAt: Date | undefined): Job[] {
  if (dueAt === undefined || dueAt.getTime() >= END_OF_TIME) return [];
  return [{ task: 'timeout', move, dueAt: new Date(Math.max(0, dueAt.getTime())).toJSON() }];
}

async function writeState({ row, edge, change }: Arrival): Promise<void> {
  const { from, event, to } = edge;
  if (!change || from === undefined || event === undefined) return;
  const { rows, key, rowId } = row;
  const { transaction } = row.turn;
  try {
    await rows.writer.move(transaction, key, change);
    if (rows.table.appendHistory)
      await rows.table.appendHistory(transaction, { rowId, from: from.tag, event, to: to.tag });
  } catch (error) {
    rethrowWithoutValues(error);
  }
}

async function record({ machine, details, row, edge, state, jsonOf }: Arrival, json: string): Promise<MoveData> {
  const { queue } = machine;
  const { actor, note, key } = details;
  const [id, from, event, to] = [crypto.randomUUID(), edge.from?.tag, edge.event, edge.to.tag];
  const result = key === undefined ? undefined : json;
  const at = (await row.moves?.append({ id, from, event, to, actor, note, key }, result, queue?.now?.())) ?? new Date();
  const move: MoveData = {
    id,
    rowId: row.rowId,
    key: row.key,
    event,
    before: from === undefined ? undefined : { tag: from, json: jsonOf('before') },
    after: { tag: to, json },
    actor,
    note,
    at: at.toJSON(),
  };
  const deadline = timeoutOf(edge.to)?.dueAt(state, at);
  const handlers = machine.handlers.namesFor(edge);
  const job: Job = { task: 'move', move, ...(handlers.length > 0 && { handlers }) };
  await queue?.add(row.turn.transaction, [job, ...timeoutJobs(move, deadline)]);
  return move;
}
