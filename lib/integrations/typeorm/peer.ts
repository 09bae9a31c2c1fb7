// Not by name: in an ES module, a name that an old TypeORM lacks would fail the import, before any clear error.
import * as typeorm from 'typeorm';
import { checkPeer } from '../../support/index.js';

/** Refuses a TypeORM that is too old, or that lacks these parts. */
export function checkTypeOrm(missing?: readonly string[]): void {
  checkPeer('sealed-kinds/typeorm', { name: 'typeorm', from: '0.3.20' }, missing);
}

/** Whether this is a find operator, of any copy of TypeORM. */
export function isFindOperator(value: unknown): value is typeorm.FindOperator<unknown> {
  return typeorm.InstanceChecker.isFindOperator(value);
}
