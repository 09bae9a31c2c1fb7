import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compilers, node, root, scratchFolder, writeFiles } from '../support/processes';

const sharedApi = join(root, '../shared/api');
const withSharedApi = existsSync(sharedApi) ? it : it.skip;

describe.each(Object.entries(compilers))('TypeScript %s', (_version, tsc) => {
  it('accepts and refuses the cases as they are marked', async () => {
    expect(await node([tsc, '-p', 'spec/types'])).toEqual({ ok: true, output: '' });
  });

  withSharedApi('compiles the design’s usage file against the built package', async () => {
    const { compilerOptions } = JSON.parse(readFileSync(join(sharedApi, 'tsconfig.json'), 'utf8'));
    const folder = writeFiles(scratchFolder('usage'), {
      'usage.ts': readFileSync(join(sharedApi, 'usage.ts'), 'utf8'),
      'tsconfig.json': { compilerOptions: { ...compilerOptions, paths: {} }, files: ['usage.ts'] },
    });
    const outcome = await node([tsc, '-p', folder]);
    rmSync(folder, { recursive: true });
    expect(outcome).toEqual({ ok: true, output: '' });
  });
});
