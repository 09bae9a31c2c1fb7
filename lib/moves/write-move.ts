import { rethrowWithoutValues } from './driver-errors.js';
import type { AnyMove } from './effects/move.js';
import type { Edge } from './effects/selection.js';
import type { RowChange } from './formats/row-format.js';
import { locationForJobs } from './job-location.js';
import type { Job, MoveData } from './jobs.js';
import type { Machine } from './machine.js';
import type { CallOptions } from './move-details.js';
import { isOfFormat2, newMoveId, stayId } from './move-ids.js';
import type { LockedRow } from './row-access.js';
import type { LatestMove } from './row-moves.js';
import { type Firing, shareTimeouts, timerJobs, timersToQueue } from './timers.js';
import { writeAtomically } from './unit-of-work.js';

/** A move whose event method has returned, and whose new state is yet to be written. */
interface DecidedMove {
  readonly machine: Machine;
  readonly call: CallOptions;
  readonly row: LockedRow;
  readonly edge: Edge;
  readonly state: object;
  /** The columns to write. `start` writes none, since the row already has the state. */
  readonly change: RowChange | undefined;
  /** The timeout that sent the event. */
  readonly firing: Firing | undefined;
  /** A fresh copy of the old state, since the event's method may have changed the original. */
  before(): object;
  /** The stored form of the old state and of the new one, as text. */
  jsonOf(side: 'before' | 'after'): string;
  /** Makes the parameter of an `@OnMove` handler. */
  toMove(data: MoveData): AnyMove;
}

/** Writes the state, the history, the record and the jobs of a move, and runs its `@OnMove` handlers. */
export async function writeMove(decided: DecidedMove): Promise<void> {
  const handlers = decided.machine.handlers.onMove.filter(({ selects }) => selects(decided.edge));
  if (handlers.length === 0 && !decided.row.moves) return writeState(decided);

  const { row, edge, state } = decided;
  const { unit } = row;
  // Both calls can throw. They come before the first write, so that a caller's transaction stays as it was.
  const json = decided.jsonOf('after');
  timersToQueue(edge.to, state, new Date());

  const write = (): Promise<MoveData> =>
    writeState(decided)
      .then(() => record(decided, json))
      .catch(rethrowWithoutValues);
  if (handlers.length === 0) return void (await write());
  await writeAtomically(unit, async () => {
    const move = await write();
    unit.phase = 'written';
    for (const handler of handlers) await handler.call(decided.toMove(move), unit.transaction.native);
  });
}

async function writeState({ row, edge, change }: DecidedMove): Promise<void> {
  const { from, event, to } = edge;
  if (!change || from === undefined || event === undefined) return;
  const { rows, key, rowId } = row;
  const { transaction } = row.unit;
  try {
    await rows.writer.move(transaction, key, change);
    if (rows.table.appendHistory)
      await rows.table.appendHistory(transaction, { rowId, from: from.tag, event, to: to.tag });
  } catch (error) {
    rethrowWithoutValues(error);
  }
}

async function record(decided: DecidedMove, json: string): Promise<MoveData> {
  const { machine, call, row, edge, firing } = decided;
  const { actor, note, key, contextJson } = call;
  const [from, event, to] = [edge.from?.tag, edge.event, edge.to.tag];
  // A stay continues the visit of the row's last move. Where none is recorded, it begins a visit.
  const latest = edge.isStay ? await row.moves?.latest() : undefined;
  const id = latest ? (firing?.stayId ?? stayId(latest.id)) : newMoveId();
  const result = key === undefined ? undefined : json;
  const recorded = await row.moves?.append({ id, from, event, to, actor, note, key }, result, machine.queue?.now?.());
  const move: MoveData = {
    id,
    rowId: row.rowId,
    key: row.key,
    event,
    before: from === undefined ? undefined : { tag: from, json: decided.jsonOf('before') },
    after: { tag: to, json },
    actor,
    note,
    at: (recorded?.at ?? new Date()).toJSON(),
    context: contextJson,
    isStay: edge.isStay || undefined,
    position: recorded?.position,
    isRecordedApart: row.moves?.isApart || undefined,
    ...(row.location && locationForJobs(row.location)),
  };
  await machine.queue?.add(row.unit.transaction, jobsOf(decided, move, latest));
  return move;
}

function jobsOf(
  { machine, edge, state, firing, before }: DecidedMove,
  move: MoveData,
  latest: LatestMove | undefined,
): Job[] {
  const [at, continuesVisit] = [new Date(move.at), latest !== undefined];
  const handlers = machine.handlers.namesFor(edge);
  const isReturn = continuesVisit || (firing && edge.from && shareTimeouts(edge.from, edge.to));
  const reentry = isReturn ? { before: before(), continuesVisit, firing } : undefined;
  const timers = new Map(timersToQueue(edge.to, state, at, reentry).map((due) => [due[0].index, due]));
  // During a deploy, an older worker takes this stay for the end of the visit, and drops the visit's timeout jobs. So
  // those are queued again.
  if (latest && isOfFormat2(latest.id)) {
    for (const due of timersToQueue(edge.to, state, latest.at)) if (due[1] > at) timers.set(due[0].index, due);
  }
  return [
    { task: edge.isStay ? 'stay' : 'move', move, ...(handlers.length > 0 && { handlers }) },
    ...[...timers.values()].flatMap(([timer, dueAt]) => timerJobs(move, edge.to, timer, dueAt)),
  ];
}
