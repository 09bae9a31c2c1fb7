// Builds lib/ twice. Entry points that import Nest need real ES modules as well as CommonJS.
import { execFile } from 'node:child_process';
import { rm, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';

const formats = [
  { folder: 'dist/cjs', type: 'commonjs', flags: [] },
  { folder: 'dist/esm', type: 'module', flags: ['--module', 'es2022', '--moduleResolution', 'bundler', '--noCheck'] },
];

async function build({ folder, type, flags }) {
  // Not `tsc`: the compilers installed for the type tests claim that name too.
  const compiler = 'node_modules/typescript/bin/tsc';
  await promisify(execFile)(process.execPath, [compiler, '-p', 'lib', '--outDir', folder, ...flags]);
  await writeFile(`${folder}/package.json`, `${JSON.stringify({ type })}\n`);
}

await rm('dist', { recursive: true, force: true });
try {
  await Promise.all(formats.map(build));
} catch (error) {
  console.error(error.stdout || error);
  process.exitCode = 1;
}
