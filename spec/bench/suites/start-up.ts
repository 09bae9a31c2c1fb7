import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { figure, median } from '../measure';

/** Prints the milliseconds of some work in a fresh process, after a preparation that is not timed. */
function cold(label: string, preparation: string, work: string): void {
  const script = `${preparation}; const start = performance.now(); ${work}; console.log(performance.now() - start)`;
  const times = Array.from({ length: 9 }, () =>
    Number(execFileSync(process.execPath, ['-e', script], { cwd: __dirname })),
  );
  const spread = `${figure(Math.min(...times))}–${figure(Math.max(...times))}`;
  console.log(`  ${label.padEnd(66)} ${figure(median(times)).padStart(7)} ms (${spread})`);
}

const peers = ['reflect-metadata', 'class-transformer', 'class-validator', 'tsyringe']
  .map((peer) => `require('${peer}')`)
  .join(';');
const ring = `const ring = require(${JSON.stringify(join(__dirname, '../subjects/generated'))}).declareRing(200)`;

cold('import the package, with its peers', '', "require('sealed-kinds')");
cold('import the package, where its peers are loaded', peers, "require('sealed-kinds')");
cold('import the four peers alone', '', peers);
cold('import zod', '', "require('zod')");
cold('seal 200 variants', ring, 'ring.seal()');
cold('the first decode of that kind', `${ring}; const Rings = ring.seal()`, "Rings.decode({ type: 'v7', count: 1 })");
