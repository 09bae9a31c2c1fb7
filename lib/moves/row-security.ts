import { KindError } from '../support/index.js';
import type { SqlClient } from './client.js';
import type { StateTable } from './state-table.js';

// Under a view, the policies are those of the tables that it reads.
const IS_UNDER_POLICY = `
  WITH RECURSIVE read (oid) AS (
    SELECT to_regclass($1::text)::oid
    UNION SELECT used.refobjid FROM read
    JOIN pg_rewrite rule ON rule.ev_class = read.oid AND rule.ev_type = '1'
    JOIN pg_depend used ON used.classid = 'pg_rewrite'::regclass AND used.objid = rule.oid
      AND used.refclassid = 'pg_class'::regclass
  )
  SELECT 'yes' AS found FROM read WHERE row_security_active(oid) LIMIT 1`;

/** Whether row-level security may hide rows of a table from this connection. */
export async function isUnderPolicy(client: SqlClient, quotedName: string): Promise<boolean> {
  return (await client.query(IS_UNDER_POLICY, [quotedName])).length > 0;
}

/** The error for a job that cannot tell a hidden row from a deleted one. */
export function rowHidden({ table }: StateTable, what: 'row' | 'moves'): KindError {
  const hidden = what === 'row' ? `this row of ${table}` : `the moves of this row of ${table} in sealed_kinds_moves`;
  return new KindError(
    'ROW_HIDDEN',
    `Row-level security may be hiding ${hidden}, so the job is kept. Set the tenant in the store's \`prepare\` option, from the context that as({ context }) gave the move. If the row was deleted, delete its moves too, or discard the job.`,
  );
}
