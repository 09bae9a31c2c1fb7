import { handleOf, tagsOf, type VariantEntry } from '../registry/index.js';
import { DefinitionError, KindError, quote, quoteName } from '../support/index.js';
import { timeoutOf } from '../transition/index.js';
import { timeoutJobs } from './arrival.js';
import type { SqlClient } from './client.js';
import type { Edge } from './effects/selection.js';
import type { Job, JobSource, MoveData, StateData } from './jobs.js';
import { locate, locationColumns } from './location.js';
import type { Machine } from './machine.js';
import { Mover } from './mover.js';
import { recordedAmong, RowMoves } from './moves-table.js';
import { Rows } from './rows.js';

/** Does the jobs of one store. Whatever it does not understand, it throws: a newer worker may, so the job is retried. */
export class Worker implements JobSource {
  constructor(private readonly machine: Machine) {}

  get client(): SqlClient {
    return this.machine.home.client;
  }

  name(): string {
    return this.machine.name;
  }

  async home(): ReturnType<JobSource['home']> {
    const table = this.machine.home.table();
    if (table.schema !== undefined) return undefined;
    // Before its migration has run, the table is taken to be where that would create it.
    const sql = `SELECT ${locationColumns(table)}, quote_ident(current_schema()) AS first`;
    const [found] = await this.client.query(sql);
    const schema = (found?.found_in ?? found?.first) as string | null;
    return schema === null ? undefined : { schema, table: quoteName(table.table) };
  }

  async recorded(ids: readonly string[]): Promise<string[]> {
    const { schema, movesSchema } = await locate(this.client, this.machine.home.table());
    return schema !== undefined && schema === movesSchema ? recordedAmong(this.client, this.name(), ids) : [];
  }

  isCommitted({ move }: Job): Promise<boolean> {
    return new RowMoves(this.client, this.name(), move.rowId).has(move.id);
  }

  async check(willWork: boolean): Promise<void> {
    const { machine, client } = this;
    const table = machine.home.table();
    machine.checkCanMove();
    if (willWork && !machine.knowsHandlers) {
      throw new DefinitionError(
        'EFFECTS_MISSING',
        `The store of ${table.place} knows no @Effects class, so this process would drop the effects of its moves. In Nest, list them in providers; elsewhere, give the store { effects }. If ${machine.kind.name} has none, give the store { effects: [] }. If another process runs them, give the job runner { work: false }.`,
      );
    }
    await (await Rows.of(table, client)).needMovesTable(client);
  }

  async run(job: Job): Promise<readonly Job[]> {
    const { handlers } = this.machine;
    const mover = new Mover(this.machine, this.machine.home);
    const { move } = job;
    switch (job.task) {
      case 'move':
      case 'stay':
        return handlers
          .namesFor(edgeOf(mover, move), job.handlers)
          .map((names) => ({ task: 'effect', move, ...names }));
      case 'effect':
        await handlers.find(job, edgeOf(mover, move)).call(mover.toMove(move));
        return [];
      case 'timeout':
      case 'timer':
        return (await this.timeOut(mover, move, new Date(job.dueAt))) ?? [];
      default:
        throw unknown('a sort of job');
    }
  }

  private timeOut(mover: Mover, move: MoveData, queuedFor: Date): Promise<Job[] | undefined> {
    return mover.duringVisit(move, async (row) => {
      const state = mover.stateOf(row);
      const timeout = timeoutOf(mover.entryOf(state));
      if (!timeout) throw unknown(`a timeout of ${quote(move.after.tag)}`);
      // A write past the store may have put the deadline off. One that reads the clock moves for both states alike.
      const [dueAt, wasDueAt] = [state, mover.open(move.after.json)].map((of) => timeout.dueAt(of, new Date(move.at)));
      if (!dueAt || (dueAt > queuedFor && dueAt > (wasDueAt ?? queuedFor))) return timeoutJobs(move, dueAt);
      if (handleOf(this.machine.kind).can(state, timeout.event)) await mover.apply(row, timeout.event, []);
      return [];
    });
  }
}

function edgeOf(mover: Mover, { before, event, after }: MoveData): Edge {
  return { from: before && knownEntryOf(mover, before), event, to: knownEntryOf(mover, after) };
}

/** A state of newer code opens as the fallback here, and no handler would select it. */
function knownEntryOf(mover: Mover, { tag, json }: StateData): VariantEntry {
  const entry = mover.entryOf(mover.open(json));
  if (entry.options.fallback && !tagsOf(entry).includes(tag)) throw unknown(`the state ${quote(tag)}`);
  return entry;
}

function unknown(what: string): KindError {
  return new KindError(
    'JOB_UNKNOWN',
    `The job names ${what} that this worker does not know. A newer worker may. If none does, discard the job.`,
  );
}
