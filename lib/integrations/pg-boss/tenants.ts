import { type JobSource, serverErrorOf } from '../../moves/index.js';
import { arrayOfIds, KindError } from '../../support/index.js';
import type { RunStatement } from './statements.js';

/** Where a store's own pool finds its table. */
export type TableLocation = NonNullable<Awaited<ReturnType<JobSource['home']>>>;

/** What a process does with a queue that it installs: nothing more, write jobs, or run them too. */
export type InstallPurpose = 'install' | 'write' | 'work';

const INSUFFICIENT_PRIVILEGE = '42501';

/**
 * Creates the queue of a store in one schema, and gives its name. The first schema gets the store's own name, which
 * is all that a service with one schema sees. The choice is recorded, so call this under the lock for installing.
 */
export async function claimQueue(
  createQueue: (name: string) => Promise<string>,
  run: RunStatement,
  store: string,
  home: TableLocation | undefined,
  purpose: InstallPurpose,
): Promise<{ readonly queue: string; readonly first: string; readonly isSettled: boolean }> {
  const first = await createQueue(store);
  if (!home) return { queue: first, first, isSettled: true };
  const withTable = (await run('tables', home.table)).map(({ schema }) => schema);
  const isSettled = withTable.includes(home.schema);
  // A service with one schema needs no rights beyond those for its jobs.
  if (withTable.length <= 1 && (await run('rights')).length === 0) return { queue: first, first, isSettled };

  const claims = await run('claims', store);
  const own = claims.find(({ schema }) => schema === home.schema);
  // Whether another schema already owns the plain name. Before migrations have run, any schema that exists counts.
  const hasRival = claims.some(
    ({ schema, found, pinned }) => pinned === 'true' || (isSettled ? withTable.includes(schema) : found !== null),
  );
  const name = (own?.queue as string | undefined) ?? (hasRival ? `${inQueueName(home.schema)}.${store}` : store);
  const queue = await createQueue(name).catch((cause) => {
    if (serverErrorOf(cause).code !== INSUFFICIENT_PRIVILEGE) throw cause;
    throw new KindError(
      'JOBS_NOT_STARTED',
      `Several schemas have a store named ${JSON.stringify(store)}, so that in ${home.schema} needs a queue of its own, which this role may not create. Call jobs.install() beforehand under the role that owns pg-boss's tables, with this search_path.`,
      { cause },
    );
  });
  // A service that starts without the table finds it in its callers' transactions, or has a migration to come. A pinned
  // claim stays valid without the table.
  const pinned = String(!isSettled && (purpose !== 'install' || own?.pinned === 'true'));
  if (own?.pinned !== pinned) {
    await run('unclaim', queue);
    await run('claim', queue, store, home.schema, pinned);
  }
  return { queue, first, isSettled };
}

/**
 * Moves a schema's jobs out of the queue that all schemas once shared. Only a worker takes those that name the schema:
 * their writer may be a service whose callers choose it, and which runs them itself.
 */
export async function takeOverJobs(
  run: RunStatement,
  source: JobSource,
  home: TableLocation,
  [shared, queue]: readonly [shared: string, own: string],
  purpose: InstallPurpose,
): Promise<void> {
  const ids = (await run('moveIds', shared)).map(({ id }) => id as string);
  const own = ids.length > 0 ? await source.recorded(ids) : [];
  await run('takeOver', shared, queue, arrayOfIds(own), purpose === 'work' ? home.schema : null);
}

/** Escapes the characters that pg-boss refuses in a queue's name. No two schemas get the same text. */
function inQueueName(schema: string): string {
  const escape = (sign: string): string => `-${sign.codePointAt(0)?.toString(16)}-`;
  return schema.replace(/^"|"$/g, '').replace(/\W/gu, escape);
}
