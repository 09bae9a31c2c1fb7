import { spawnSync } from 'node:child_process';
import { bundled } from '../support/programs';
import { JOB, Service } from './service';

it.each([[['3']], [['1', '4', '7']]])('fails only the jobs that kill their workers, those of the rows %j', (killers) =>
  new Service().with(8, async (service) => {
    await service.charge(8, { retries: 0 });
    const program = bundled('killed-worker');
    let output = '';
    for (let hasDied = true; hasDied;) {
      const run = spawnSync(process.execPath, [program, service.database.url, ...killers], { timeout: 60_000 });
      expect(String(run.stderr)).toBe('');
      output += run.stdout;
      hasDied = run.signal === 'SIGKILL';
      // Ends the leases, which would take 15 s each time.
      await service.database.query(`UPDATE ${JOB} SET started_on = started_on - interval '1 hour'`);
    }

    const others = ['1', '2', '3', '4', '5', '6', '7', '8'].filter((row) => !killers.includes(row));
    expect([...new Set(output.trim().split('\n'))].sort()).toEqual(others);
    const { jobs } = service.replica([]);
    await jobs.install();
    expect((await jobs.failed()).sort((a, b) => a.rowId.localeCompare(b.rowId))).toMatchObject(
      killers.map((rowId) => ({ rowId, handler: 'Billing(to charging)', attempts: 4 })),
    );
  }),
);
