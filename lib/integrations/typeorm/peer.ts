// Not by name: in an ES module, a name that an old TypeORM lacks would fail the import, before any clear error.
import * as typeorm from 'typeorm';
import { checkPeer, type Patch, patcherOf } from '../../support/index.js';

const USER = 'sealed-kinds/typeorm';
const RANGE = { name: 'typeorm', from: '0.3.20' };

/** Refuses a TypeORM that is too old, or that lacks these parts. */
export function checkTypeOrm(missing?: readonly string[]): void {
  checkPeer(USER, RANGE, missing);
}

/** Wraps a method of TypeORM. */
export const patch: Patch = patcherOf(USER, RANGE);

/** Whether this is a find operator, of any copy of TypeORM. */
export function isFindOperator(value: unknown): value is typeorm.FindOperator<unknown> {
  return typeorm.InstanceChecker.isFindOperator(value);
}
