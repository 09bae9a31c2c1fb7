import type { PgBossJobs } from 'sealed-kinds/pg-boss';
import type { Driver } from './driver';

/** Lists for the runners that a test starts and the errors that they report. Each test of the block leaves no job behind. */
export function useRunners(driver: Driver) {
  const running: PgBossJobs[] = [];
  const errors: Error[] = [];
  beforeEach(() => void (errors.length = 0));
  afterEach(async () => {
    await Promise.all(running.splice(0).map((jobs) => jobs.stop()));
    await driver.query('DELETE FROM sealed_kinds_jobs.job');
  });
  return { running, errors };
}
