import type { SqlClient } from '../../moves/index.js';
import { missingFunctions } from '../../support/index.js';
import type { PgBossAdapter } from './adapter.js';
import { checkPgBoss, exported, loadPgBoss } from './peer.js';
import { type Module10, PgBoss10Adapter } from './version-10.js';
import { type Module12, PgBoss12Adapter } from './version-12.js';

const METHODS = ['createQueue', 'getQueue', 'insert', 'fail'];

/** The adapter for the installed pg-boss. It goes by the exports, since a bundle has no version to read. */
export function adapterFor(client: SqlClient, schema: string): PgBossAdapter {
  if (exported('PgBoss')) {
    const module = Object.fromEntries(
      ['PgBoss', 'getConstructionPlans', 'getMigrationPlans'].map((name) => [name, exported(name)]),
    ) as unknown as Module12;
    checkPgBoss(missingFunctions({ ...module }));
    checkMethods(new module.PgBoss({ db: {} }), 'touch');
    return new PgBoss12Adapter(module, schema);
  }
  const PgBoss = (exported('default') ?? loadPgBoss()) as Module10;
  checkPgBoss(missingFunctions({ 'a default export': PgBoss }));
  // pg-boss 11 has a default export too, but other tables, and no `archive`.
  checkMethods(new PgBoss({ db: {} as never }), 'archive');
  return new PgBoss10Adapter(PgBoss, client, schema);
}

function checkMethods(boss: object, own: string): void {
  checkPgBoss([...METHODS, own].filter((method) => typeof Reflect.get(boss, method) !== 'function'));
}
