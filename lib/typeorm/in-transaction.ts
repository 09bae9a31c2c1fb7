import type { EntityManager } from 'typeorm';
import { shared } from '../registry/shared.js';

type Line = Map<string, Promise<unknown>>;

const WHOLE_CONNECTION = '';

/** For each connection, the last move that is under way on each row. */
const lines = shared('moves by connection', () => new WeakMap<object, Line>());

/**
 * Runs a move in the manager's transaction, or else in a new one.
 *
 * Moves that share a connection take turns here. The row's lock cannot part them: it belongs to the connection, so
 * each of them would get it and read the same state.
 */
export function inTransaction<T>(
  manager: EntityManager,
  row: string,
  move: (transaction: EntityManager) => Promise<T>,
): Promise<T> {
  // At a stricter level, those who wait for the lock would fail instead of seeing the new state.
  const moveAlone = (): Promise<T> => manager.transaction('READ COMMITTED', move);
  const runner = manager.queryRunner;
  if (!runner) return moveAlone();

  const line: Line = lines.get(runner) ?? new Map();
  lines.set(runner, line);
  if (!runner.isTransactionActive || line.has(WHOLE_CONNECTION)) return takeTurn(line, WHOLE_CONNECTION, moveAlone);
  // No savepoint: rolling back to one would also undo what the caller wrote meanwhile.
  return takeTurn(line, row, () => move(manager));
}

function takeTurn<T>(line: Line, key: string, work: () => Promise<T>): Promise<T> {
  const turn = (line.get(key) ?? Promise.resolve()).then(work, work);
  line.set(key, turn);
  return turn.finally(() => line.get(key) === turn && line.delete(key));
}
