import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { compilers, node, root, scratchFolder, writeFiles } from '../support/processes';

const sharedApi = join(root, '../shared/api');
const withSharedApi = existsSync(sharedApi) ? it : it.skip;

const HELPER_TYPES = /\b(NoInfer|Arms|TypedArms|CasesByTag|ArmKeys|Keyed|Record|AnyFunction|OrComplaint)</;

/** The compiler's messages about one file, each with its line. */
function errorsIn(file: string, messages: string[]) {
  return messages
    .filter((text) => text.startsWith(`spec/types/messages/${file}(`))
    .map((text) => ({ line: Number(/\((\d+),/.exec(text)?.[1]), text }));
}

/** What the `says:` comments of a file expect of those messages. */
function pinsIn(file: string) {
  return readFileSync(join(root, 'spec/types/messages', file), 'utf8')
    .split('\n')
    .map((line) => line.trimStart())
    .flatMap((line, index) =>
      line.startsWith('// says: ') ? { line: index + 2, text: expect.stringContaining(line.slice(9)) } : [],
    );
}

/** What every supported compiler must accept, refuse and say. */
export function compilerBehaviour(version: keyof typeof compilers) {
  const tsc = compilers[version];

  it('accepts and refuses the cases as they are marked', async () => {
    expect(await node([tsc, '-p', 'spec/types'])).toEqual({ ok: true, output: '' });
  });

  describe('a mistake', () => {
    let messages: string[];
    beforeAll(async () => {
      const { output } = await node([tsc, '-p', 'spec/types/messages', '--pretty', 'false']);
      messages = output.split(/^(?=\S)/m);
    });

    it('has its culprit named', () => {
      expect(errorsIn('mistakes.ts', messages)).toEqual(pinsIn('mistakes.ts'));
    });

    it('in arms, events or config has its culprit named within two lines', () => {
      const openings = messages.map((text) => text.split('\n', 2).join('\n'));
      expect(errorsIn('first-lines.ts', openings)).toEqual(pinsIn('first-lines.ts'));
      expect(errorsIn('first-lines.ts', messages).filter(({ text }) => HELPER_TYPES.test(text))).toEqual([]);
    });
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
