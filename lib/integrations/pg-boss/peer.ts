// Not as the default: pg-boss 12 has none, and in an ES module that would fail the import.
import * as pgBoss from 'pg-boss';
import type { SqlClient } from '../../moves/index.js';
import { checkPeer, DefinitionError, isBefore, missingFunctions } from '../../support/index.js';
import type { Boss } from './boss.js';
import { Boss10, type Module10 } from './version-10.js';
import { Boss12, type Module12 } from './version-12.js';

/** 11 cannot renew a lease. Before 12.16, pg-boss works only once it is started, with timers of its own. */
const RANGE = { name: 'pg-boss', from: '10.4.0', below: '11.0.0', or: { from: '12.16.0', below: '13.0.0' } };
const NODE_FOR_12 = '22.12.0';

const METHODS = ['createQueue', 'getQueue', 'insert', 'fail'];

/** Refuses a pg-boss whose tables are not those that the queue knows, or that lacks these parts. */
export function checkPgBoss(missing?: readonly string[]): void {
  // First, since in a bundle only a peer that is loaded has its version read.
  const is12 = exported('PgBoss') !== undefined;
  checkPeer('sealed-kinds/pg-boss', RANGE, missing);
  if (is12 && isBefore(process.versions.node, NODE_FOR_12)) {
    throw new DefinitionError(
      'PEER_UNSUPPORTED',
      `pg-boss 12 needs Node ${NODE_FOR_12} or later, but this is ${process.versions.node}. Use a later Node, or install pg-boss 10.`,
    );
  }
}

/** The installed pg-boss, on a store's pool. In a bundle, its parts are all that tells its version. */
export function bossFor(client: SqlClient, schema: string): Boss {
  if (exported('PgBoss')) {
    const module = Object.fromEntries(
      ['PgBoss', 'getConstructionPlans', 'getMigrationPlans'].map((name) => [name, exported(name)]),
    ) as unknown as Module12;
    checkPgBoss(missingFunctions({ ...module }));
    checkMethods(new module.PgBoss({ db: {} }), 'touch');
    return new Boss12(module, schema);
  }
  const PgBoss = (exported('default') ?? loadPgBoss()) as Module10;
  checkPgBoss(missingFunctions({ 'a default export': PgBoss }));
  // `archive` went when pg-boss 11 changed the tables.
  checkMethods(new PgBoss({ db: {} as never }), 'archive');
  return new Boss10(PgBoss, client, schema);
}

function checkMethods(boss: object, own: string): void {
  checkPgBoss([...METHODS, own].filter((method) => typeof Reflect.get(boss, method) !== 'function'));
}

/** By a name that a bundler does not follow, since it would refuse one that the installed version lacks. */
function exported(name: string): unknown {
  return Reflect.get(loadPgBoss(), name);
}

/** The CommonJS build requires it only here: Jest cannot load pg-boss 12, and a test on `TestJobs` need not. */
function loadPgBoss(): object {
  return pgBoss;
}
