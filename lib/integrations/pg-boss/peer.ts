// Not as the default: pg-boss 12 has none, and in an ES module that would fail the import.
import * as pgBoss from 'pg-boss';
import { checkPeer, DefinitionError, isBefore } from '../../support/index.js';

/** 11 cannot renew a lease. Before 12.16, pg-boss works only once it is started, with timers of its own. */
const RANGE = { name: 'pg-boss', from: '10.4.0', below: '11.0.0', or: { from: '12.16.0', below: '13.0.0' } };
const NODE_FOR_12 = '22.12.0';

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

/** Refuses a pg-boss whose SQL or rows lack something that this package rewrites or reads. */
export function refuseMissing(part: string): never {
  return checkPgBoss([part]) as never;
}

/** An export of pg-boss, read by a string: a bundler would refuse a name that the installed version lacks. */
export function exported(name: string): unknown {
  return Reflect.get(loadPgBoss(), name);
}

/** The CommonJS build requires it only here: Jest cannot load pg-boss 12, and a test on `TestJobs` need not. */
export function loadPgBoss(): object {
  return pgBoss;
}
