import { tagsOf, type VariantEntry } from '../registry/index.js';
import { DefinitionError, quote, quoteName } from '../support/index.js';
import type { SqlClient } from './client.js';
import type { Edge } from './effects/selection.js';
import { type Job, type JobSource, type MoveData, type StateData, unknownJob } from './jobs.js';
import { existsAnywhere, firstOnPath, locate } from './location.js';
import type { Machine } from './machine.js';
import { Mover } from './mover.js';
import { missingMovesTable } from './moves-table.js';
import { recordedAmong } from './row-moves.js';
import { Rows } from './rows.js';
import { runTimeout } from './timeout-job.js';
import { type JobTrace, traceJob } from './tracing.js';
import { type OnWait, reportingWaits } from './wait-reports.js';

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
    const schema = (await locate(this.client, table)).schema ?? (await firstOnPath(this.client));
    return schema === undefined ? undefined : { schema, table: quoteName(table.table) };
  }

  async recorded(ids: readonly string[]): Promise<string[]> {
    const { schema, movesSchema } = await locate(this.client, this.machine.home.table());
    return schema !== undefined && schema === movesSchema ? recordedAmong(this.client, this.name(), ids) : [];
  }

  features(): ReturnType<JobSource['features']> {
    const { hasTimeouts, handlers } = this.machine;
    return { hasTimeouts, hasOrderedEffects: handlers.afterMove.some(({ isOrdered }) => isOrdered) };
  }

  isCommitted({ move }: Job): Promise<boolean> {
    const { access } = Mover.after(move, this.machine);
    return access.read(async (client) => (await access.movesOf(client, move.rowId)).has(move.id));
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
    const { schema, movesSchema } = await locate(client, table);
    const { prepare } = machine.options;
    // The tables may be only where a tenant's transaction finds them. Then its first move checks them.
    if (table.schema === undefined && schema === undefined && (prepare || (await existsAnywhere(client, table.table))))
      return;
    if (!prepare || table.schema === undefined) await Rows.of(table, client);
    if (!movesSchema && !prepare) throw missingMovesTable(table.place);
  }

  async run(job: Job, isLastAttempt = false, onWait?: OnWait): Promise<readonly Job[]> {
    return traceJob(traceOf(job, this.name()), () => this.perform(job, isLastAttempt, onWait));
  }

  private async perform(job: Job, isLastAttempt: boolean, onWait: OnWait | undefined): Promise<readonly Job[]> {
    const { handlers, home } = this.machine;
    const { move } = job;
    const binding = onWait ? { client: reportingWaits(home.client, onWait), table: () => home.table() } : home;
    const mover = Mover.after(move, this.machine, binding, onWait);
    switch (job.task) {
      case 'move':
      case 'stay':
        return handlers
          .namesFor(edgeOf(mover, move), job.handlers)
          .map((names) => ({ task: 'effect', move, ...names }));
      case 'effect':
        await handlers.find(job, edgeOf(mover, move)).call(mover.toMove(move, isLastAttempt));
        return [];
      case 'timeout':
      case 'timer':
        return runTimeout(mover, job);
      default:
        throw unknownJob('a sort of job');
    }
  }
}

function traceOf(job: Job, store: string): JobTrace {
  if (!job?.move) throw unknownJob('a sort of job');
  const { id, rowId, event, before, after } = job.move;
  const task = job.task === 'stay' ? 'move' : job.task === 'timer' ? 'timeout' : job.task;
  const handler = job.task === 'effect' ? job.handler : undefined;
  return { store, rowId, event, from: before?.tag, to: after?.tag, task, handler, moveId: id };
}

function edgeOf(mover: Mover, { before, event, after, isStay }: MoveData): Edge {
  return {
    from: before && knownEntryOf(mover, before),
    event,
    to: knownEntryOf(mover, after),
    isStay: isStay === true,
  };
}

/** Refuses a tag that only newer code knows. It would open as the fallback, and the job's handlers would be skipped. */
function knownEntryOf(mover: Mover, { tag, json }: StateData): VariantEntry {
  const entry = mover.entryOf(mover.open(json));
  if (entry.options.fallback && !tagsOf(entry).includes(tag)) throw unknownJob(`the state ${quote(tag)}`);
  return entry;
}
