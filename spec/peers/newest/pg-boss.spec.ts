import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { doorTables } from '../../services/support/doors';
import { useDoors } from '../../services/support/use-doors';
import { compilers, node, root, userOptions, writeFiles } from '../../support/processes';
import { scratchOnPeers } from '../sets';

const { database, service, hears } = useDoors();
const folder = writeFiles(scratchOnPeers('pg-boss'), {
  'main.cts': `export * from 'sealed-kinds/pg-boss';`,
  'main.mts': `export * from 'sealed-kinds/pg-boss';`,
  'tsconfig.json': { compilerOptions: userOptions, files: ['main.cts', 'main.mts'] },
});
afterAll(() => rmSync(folder, { recursive: true }));

/** The replica, on the built package. */
function built(file: string, format: 'cjs' | 'esm', external: string[] = []): string {
  const outfile = join(folder, file);
  const entryPoints = [join(root, 'spec/services/support/doors-replica.ts')];
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  buildSync({ entryPoints, outfile, format, tsconfigRaw, bundle: true, platform: 'node', packages: 'external' });
  if (external.length > 0) {
    buildSync({
      entryPoints: [outfile],
      outfile,
      allowOverwrite: true,
      tsconfigRaw,
      bundle: true,
      platform: 'node',
      external,
    });
  }
  return outfile;
}

it.each([
  ['CommonJS', () => built('replica.cjs', 'cjs')],
  ['an ES module', () => built('replica.mjs', 'esm')],
  ['a bundle', () => built('bundle.cjs', 'cjs', ['pg', 'class-validator', 'class-transformer'])],
])('writes jobs on pg-boss 12 from %s, and leaves nothing running', async (_, program) => {
  await database.query(doorTables(2));
  expect(await node([program(), database.url, '{"work":false}', '1', '2'])).toEqual({ ok: true, output: '' });
  expect(await database.query('SELECT FROM sealed_kinds_jobs.instance')).toEqual([]);
  await service().jobs.start();
  await hears(1, 2);
});

it('can be imported in a CommonJS test under Jest, which cannot load pg-boss 12', async () => {
  writeFiles(folder, {
    'jest.config.json': { transform: {} },
    'imports.test.js': `it('imports', () => {
      expect(require('sealed-kinds/pg-boss').PgBossJobs.name).toBe('PgBossJobs');
      expect(() => require('pg-boss')).toThrow();
    });`,
  });
  const { ok, output } = await node([join(root, 'node_modules/jest/bin/jest.js'), '--json'], { cwd: folder });
  expect({ ok, output }).toEqual({ ok: true, output: expect.stringContaining('"numPassedTests":1') });
});

it('refuses pg-boss 12 on a Node that is too old for it', async () => {
  const program = `Object.defineProperty(process.versions, 'node', { value: '20.19.0' });
    new (require('sealed-kinds/pg-boss').PgBossJobs)()`;
  const { output } = await node(['-e', program], { cwd: folder });
  expect(output).toMatch(/PEER_UNSUPPORTED.*pg-boss 12 needs Node 22.12.0 or later, but this is 20.19.0/);
});

it("ships declarations that need none of pg-boss's", async () => {
  const { ok, output } = await node([compilers['7'], '-p', '.', '--noEmit', '--listFiles'], { cwd: folder });
  expect({ ok, output }).toEqual({ ok: true, output: expect.not.stringContaining('node_modules/pg-boss/') });
});
