import { quoteText } from '../support/index.js';

/** SQL for the table or the index of a quoted name. It is `NULL` where there is none. */
export function oidOf(name: string): string {
  return `to_regclass(${quoteText(name)})`;
}

/** SQL for the schema of such a table, as SQL spells it. */
export function schemaOf(oid: string): string {
  return `(pg_identify_object('pg_class'::regclass, ${oid}, 0)).schema`;
}
