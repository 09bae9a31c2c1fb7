import { serverErrorOf, type SqlClient } from '../../moves/index.js';
import { KindError } from '../../support/index.js';
import { LEASE_SECONDS } from './adapter.js';
import { runScript, withoutTransaction } from './database.js';
import { refuseMissing } from './peer.js';

/** The version of pg-boss 10's tables. Those of 11 and 12 count on from it. */
export const LAST_OF_VERSION_10 = 24;

const OWNER_ONLY = 'Call jobs.install() beforehand under the role that owns them.';
const IN_USE = 'A long transaction, such as a backup, is using them. Start again when it has ended.';

/** What to do about an error of PostgreSQL, by its code. */
const CURES: Readonly<Record<string, string>> = {
  '42501': OWNER_ONLY,
  '55P03': IN_USE,
  '40P01': IN_USE,
  '2BP01': 'Drop your own views and other objects that depend on them, and create those again afterwards.',
};

/** The version of pg-boss's tables in a schema, if it has them. */
export async function versionIn(transaction: SqlClient, schema: string): Promise<number | undefined> {
  // Not `to_regclass`, whose cache may be from before the wait for the lock.
  const tables = await transaction.query(
    `SELECT 'yes' AS found FROM pg_tables WHERE schemaname = $1::text::name AND tablename = 'version'`,
    [schema],
  );
  if (tables.length === 0) return undefined;
  const [row] = await transaction.query(`SELECT version::text AS version FROM ${schema}.version`);
  return Number(row?.version);
}

/** Runs pg-boss's construction plans. */
export async function construct(transaction: SqlClient, schema: string, plans: string): Promise<void> {
  const found = await transaction.query(`SELECT 'yes' AS found FROM pg_namespace WHERE nspname = $1::text::name`, [
    schema,
  ]);
  // That statement needs the right to create schemas even where this one exists. Only later releases of 12 can omit it.
  const createSchema = `CREATE SCHEMA IF NOT EXISTS ${schema}`;
  if (found.length > 0 && !plans.includes(createSchema)) refuseMissing(`"${createSchema}" in getConstructionPlans()`);
  await runScript(transaction, withoutTransaction(found.length > 0 ? plans.replace(createSchema, '') : plans));
}

/** Does work as the owner of pg-boss's tables, if this role may, so that all of them keep one owner. */
export async function asOwner(transaction: SqlClient, schema: string, work: () => Promise<unknown>): Promise<void> {
  const setRole = (role: unknown): Promise<unknown> =>
    transaction.query(`SELECT set_config('role', $1::text, true) AS role`, [role]);
  const [roles] = await transaction.query(
    `SELECT tableowner::text AS owner, current_setting('role') AS own FROM pg_tables
    WHERE schemaname = $1::text::name AND tablename = 'job' AND tableowner <> current_user
      AND pg_has_role(tableowner, 'USAGE') AND has_schema_privilege(tableowner, schemaname::text, 'CREATE')`,
    [schema],
  );
  if (roles) await setRole(roles.owner);
  await work();
  if (roles) await setRole(roles.own);
}

/** Changes pg-boss's tables while nobody else uses them. */
export async function migrateTables(transaction: SqlClient, schema: string, work: () => Promise<void>): Promise<void> {
  // Moves queue up behind a lock that is waited for, so each wait is short. All of them come to half a minute.
  const lock = `DO $$ BEGIN FOR attempt IN 1..17 LOOP BEGIN
      PERFORM set_config('lock_timeout', (attempt * 200)::text, true);
      LOCK ${schema}.job, ${schema}.queue, ${schema}.subscription, ${schema}.schedule, ${schema}.version;
      RETURN;
    EXCEPTION WHEN lock_not_available OR deadlock_detected THEN IF attempt = 17 THEN RAISE; END IF;
    END; END LOOP; END $$`;
  // Since 12.33 pg-boss's statements call `job_now()`, and a database may deny new functions to PUBLIC.
  const shareClock = `DO $$ DECLARE who text; BEGIN
      FOR who IN SELECT DISTINCT ${GRANTEE} FROM pg_class, aclexplode(relacl)
        WHERE oid = '${schema}.job'::regclass AND to_regprocedure('${schema}.job_now()') IS NOT NULL
      LOOP EXECUTE 'GRANT EXECUTE ON FUNCTION ${schema}.job_now() TO ' || who; END LOOP;
    END $$`;
  // The lock kept live workers from renewing their leases, so this does it for them.
  const renew = `UPDATE ${schema}.job SET heartbeat_on = clock_timestamp()
    WHERE state = 'active' AND greatest(started_on, heartbeat_on) > now() - interval '${LEASE_SECONDS} seconds'`;
  try {
    await asOwner(transaction, schema, async () => {
      // No policy may hide a job from the copy.
      await runScript(transaction, 'SET LOCAL row_security = off');
      await runScript(transaction, lock);
      await work();
      await runScript(transaction, `${shareClock}; ${renew}; SET LOCAL row_security TO DEFAULT`);
    });
  } catch (cause) {
    const { code = '', message } = serverErrorOf(cause);
    if (!Object.hasOwn(CURES, code)) throw cause;
    throw new KindError(
      'JOBS_NOT_STARTED',
      `The tables in the schema ${schema} are those of an older pg-boss, and could not be migrated: ${message}. Nothing has changed. ${CURES[code]}`,
      { cause },
    );
  }
}

/** The role in a row of `aclexplode`, as GRANT takes it. */
export const GRANTEE = `CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END`;
