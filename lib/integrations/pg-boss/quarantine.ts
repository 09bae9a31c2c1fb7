// A job that kills its process takes the other running jobs with it, and they would all come back together. So a job
// whose worker has died twice is a suspect. A process runs suspects one at a time, and takes no new job meanwhile.

import { Limiter } from '../../moves/index.js';
import { shared } from '../../support/index.js';
import { LEASE_SECONDS } from './adapter.js';

const quarantine = shared('the quarantine of jobs', () => ({
  limiter: new Limiter(1),
  /** What to call when the pause ends. Unset where there is none. */
  paused: undefined as Set<() => void> | undefined,
}));

/** Runs a store's suspects once no others are running. Workers pause meanwhile, for the length of one lease at most. */
export function inQuarantine(work: () => Promise<void>): Promise<void> {
  return quarantine.limiter.run(async () => {
    quarantine.paused = new Set();
    const timer = setTimeout(resume, LEASE_SECONDS * 1000).unref();
    try {
      await work();
    } finally {
      clearTimeout(timer);
      resume();
    }
  });
}

/** Whether a worker must take no job just now. If so, it is told when it may. */
export function isPaused(onResume: () => void): boolean {
  return quarantine.paused?.add(onResume) !== undefined;
}

function resume(): void {
  const listeners = quarantine.paused ?? [];
  quarantine.paused = undefined;
  for (const listener of listeners) listener();
}
