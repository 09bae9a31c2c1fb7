import { rmSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../../package.json';
import { compilers, node, userOptions, writeFiles } from '../../support/processes';
import { scratchOnPeers } from '../sets';

const entryPoints = ['', ...Object.keys(manifest.typesVersions['*']).map((name) => `/${name}`)];
const source = entryPoints.map((name, at) => `export * as entry${at} from 'sealed-kinds${name}';`).join('\n');
const folder = writeFiles(scratchOnPeers('oldest'), {
  'main.cts': source,
  'main.mts': source,
  'tsconfig.json': { compilerOptions: { ...userOptions, skipLibCheck: false }, files: ['main.cts', 'main.mts'] },
});
let compilerOutput: string;

beforeAll(async () => {
  compilerOutput = (await node([compilers['7'], '-p', '.'], { cwd: folder })).output;
});
afterAll(() => rmSync(folder, { recursive: true }));

it('ships declarations that compile against the oldest peers', () => {
  // The peers' own declarations have faults under a new compiler.
  expect(compilerOutput.split('\n').filter((line) => /^(main|node_modules\/sealed-kinds|error)/.test(line))).toEqual(
    [],
  );
});

it.each(['main.cjs', 'main.mjs'])('loads every entry point beside them, from %s', async (file) => {
  expect(await node([join(folder, file)])).toEqual({ ok: true, output: '' });
});
