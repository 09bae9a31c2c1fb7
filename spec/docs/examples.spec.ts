import { existsSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PullRequestStates } from '../../samples/pull-requests/states/pull-request-states';
import { blocksOf, pages, programOf, promisedOutput, textOf } from '../support/pages';
import { compilers, node, root, scratchFolder, userOptions, writeFiles } from '../support/processes';

const folder = scratchFolder('docs');
const folderOf = (page: string) => join(folder, basename(page, '.md'));
// The tutorial's files change from step to step, and spec/package/tutorial.spec.ts builds each step in a real project.
const withCode = pages.filter((page) => page !== 'docs/tutorial.md' && blocksOf(page, 'ts').length > 0);
const printing = withCode.flatMap((page) =>
  Object.entries(programOf(page))
    .filter(([, source]) => source.includes('console.log') && promisedOutput(source) !== '')
    .map(([file, source]) => ({ page, file, source })),
);
let compilerOutput: string;

beforeAll(async () => {
  for (const page of withCode) writeFiles(folderOf(page), programOf(page));
  writeFiles(folder, { 'tsconfig.json': { compilerOptions: { ...userOptions, rootDir: '.' } } });
  compilerOutput = (await node([compilers['6.0'], '-p', folder])).output;
});
afterAll(() => rmSync(folder, { recursive: true }));

it('compiles every code block of the manual', () => {
  expect(compilerOutput).toBe('');
});

it.each(printing)('prints what $page says ($file)', async ({ page, file, source }) => {
  const outcome = await node([join(folderOf(page), file.replace(/\.ts$/, '.js'))], { cwd: folderOf(page) });
  expect(outcome).toEqual({ ok: true, output: promisedOutput(source) });
});

it.each(withCode)('says what the examples of %s print', (page) => {
  const main = programOf(page)['page.ts'] ?? '';
  expect(promisedOutput(main) !== '').toBe(main.includes('console.log'));
});

it('shows only diagrams that toMermaid drew', () => {
  const printed = pages.map((page) => promisedOutput(textOf(page))).join('');
  const drawn = `${printed}${PullRequestStates.toMermaid()}\n`;
  const diagrams = pages.flatMap((page) => blocksOf(page, 'mermaid'));
  expect(diagrams).toHaveLength(2);
  for (const diagram of diagrams) expect(drawn).toContain(diagram);
});

it.each(pages)('marks all code in %s as `ts`, so that none escapes the compiler', (page) => {
  expect(textOf(page)).not.toMatch(/^ *```(typescript|js|javascript)$|^ +```ts$/m);
});

it.each(pages)('links only to files that exist from %s', (page) => {
  const prose = textOf(page).replace(/^```.*?^```/gms, '');
  const links = [...prose.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, path]) => path!);
  expect(links.filter((path) => !existsSync(join(root, dirname(page), path)))).toEqual([]);
});
