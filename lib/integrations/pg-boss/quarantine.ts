// A job that kills its process takes the others in hand with it, and they would all come back together. So the
// suspects of a process run one at a time, whatever their stores, and it takes no new job beside them.

import { Limiter } from '../../moves/index.js';
import { shared } from '../../support/index.js';
import { LEASE_SECONDS } from './adapter.js';

const quarantine = shared('the quarantine of jobs', () => ({
  limiter: new Limiter(1),
  /** What to call when the pause ends. Unset where there is none. */
  paused: undefined as Set<() => void> | undefined,
}));

/** Runs a store's suspects once no others are running. Slow ones do not keep the process from other jobs for long. */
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
