// Not by name: in an ES module, a name that an old BullMQ lacks would fail the import, before any clear error.
import * as bullmq from 'bullmq';
import { checkPeer, missingFunctions, type Patch, patcherOf } from '../../support/index.js';

const USER = 'kindProcessor of sealed-kinds/bullmq';
/** Before 5, delaying a job used up one of its attempts. */
const RANGE = { name: 'bullmq', from: '5.0.0' };

/** Refuses a BullMQ that is too old, or that lacks these parts. */
export function checkBullMq(missing?: readonly string[]): void {
  checkPeer(USER, RANGE, missing);
}

/** Wraps a method of BullMQ. */
export const patch: Patch = patcherOf(USER, RANGE);

/** The methods of BullMQ's `Job`. An application's tests may have replaced BullMQ with a mock that has no such class. */
export function jobPrototype(): bullmq.Job | undefined {
  return bullmq.Job?.prototype;
}

/** An error class that tells a BullMQ worker what to do with a job. It is read late, as a test's mock may lack it. */
export function errorClass(name: 'DelayedError' | 'UnrecoverableError'): new (message?: string) => Error {
  checkBullMq(missingFunctions({ [name]: bullmq[name] }));
  return bullmq[name];
}
