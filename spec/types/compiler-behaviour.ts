import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compilers, node, root, scratchFolder, writeFiles } from '../support/processes';

const sharedApi = join(root, '../shared/api');
const withSharedApi = existsSync(sharedApi) ? it : it.skip;

/** What every supported compiler must accept, refuse and say. */
export function compilerBehaviour(version: keyof typeof compilers) {
  const tsc = compilers[version];

  it('accepts and refuses the cases as they are marked', async () => {
    expect(await node([tsc, '-p', 'spec/types'])).toEqual({ ok: true, output: '' });
  });

  it('names the culprit of each mistake', async () => {
    const { output } = await node([tsc, '-p', 'spec/types/messages', '--pretty', 'false']);
    const said = output.split(/^(?=\S)/m).map((text) => ({ line: Number(/\((\d+),/.exec(text)?.[1]), text }));
    const lines = readFileSync(join(root, 'spec/types/messages/mistakes.ts'), 'utf8').split('\n');
    const pinned = lines
      .map((line) => line.trimStart())
      .flatMap((line, index) =>
        line.startsWith('// says: ') ? { line: index + 2, text: expect.stringContaining(line.slice(9)) } : [],
      );
    expect(said).toEqual(pinned);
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
}
