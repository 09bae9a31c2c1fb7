// Runs each suite in a process of its own, so that one suite's warm code and garbage cannot colour the next.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename, join } from 'node:path';

const suites = readdirSync(join(__dirname, 'suites')).map((file) => basename(file, '.js'));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : suites;
const unknown = chosen.filter((suite) => !suites.includes(suite));
if (unknown.length > 0) {
  console.error(`There is no suite ${unknown.join(', ')}. Choose from: ${suites.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model}`);
console.log('Each ratio is our time over the peer’s: the median of the rounds, then their 10th to 90th percentile.');
for (const suite of chosen) {
  console.log(`\n${suite}`);
  const { status } = spawnSync(process.execPath, ['--expose-gc', join(__dirname, 'suites', suite)], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
