// Not as the default: pg-boss 12 has none, and in an ES module that would fail the import, before any clear error.
import * as pgBoss from 'pg-boss';
import type PgBoss from 'pg-boss';
import type { SqlClient } from '../../store/index.js';
import { checkPeer, missingFunctions } from '../../support/index.js';
import type { Boss } from './boss.js';
import { Boss10 } from './version-10.js';

/** The methods that the queue calls, and `archive`, which went when pg-boss 11 changed the tables that it reads. */
const METHODS = ['start', 'createQueue', 'send', 'fail', 'retry', 'archive'] as const;

/** Refuses a pg-boss whose tables are not those that the queue knows, or that lacks these parts. */
export function checkPgBoss(missing?: readonly string[]): void {
  checkPeer('sealed-kinds/pg-boss', { name: 'pg-boss', from: '10.4.0', below: '11.0.0' }, missing);
}

/** The installed pg-boss, on a store's pool. */
export function bossFor(client: SqlClient, schema: string): Boss {
  return new Boss10(newPgBoss, client, schema);
}

/** An instance of pg-boss, once it is seen to have its parts. In a bundle, they are all that tells its version. */
function newPgBoss(options: PgBoss.ConstructorOptions): PgBoss {
  const Boss = (Reflect.get(pgBoss, 'default') ?? pgBoss) as typeof PgBoss;
  checkPgBoss(missingFunctions({ 'a default export': Boss }));
  const boss = new Boss(options);
  checkPgBoss(METHODS.filter((method) => typeof boss[method] !== 'function'));
  return boss;
}
