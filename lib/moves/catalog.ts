import { quoteText } from '../support/index.js';
import { type SqlClient } from './client.js';

/** SQL for the table or the index of a quoted name. It is `NULL` where there is none. */
export function oidSql(name: string): string {
  return `to_regclass(${quoteText(name)})`;
}

/** SQL for the schema of such a table, as SQL spells it. */
export function schemaNameSql(oid: string): string {
  return `(pg_identify_object('pg_class'::regclass, ${oid}, 0)).schema`;
}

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
