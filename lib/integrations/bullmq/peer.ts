// Not by name: in an ES module, a name that an old BullMQ lacks would fail the import, before any clear error.
import * as bullmq from 'bullmq';
import { checkPeer, missingFunctions } from '../../support/index.js';

/** Refuses a BullMQ that is too old, or that lacks these parts. Before 5, putting a job off used up an attempt. */
export function checkBullMq(missing?: readonly string[]): void {
  checkPeer('kindProcessor of sealed-kinds/bullmq', { name: 'bullmq', from: '5.0.0' }, missing);
}

/** One of the errors by which a processor steers its worker. Asked for late, as a test's mock of BullMQ may lack it. */
export function errorClass(name: 'DelayedError' | 'UnrecoverableError'): new (message?: string) => Error {
  checkBullMq(missingFunctions({ [name]: bullmq[name] }));
  return bullmq[name];
}
