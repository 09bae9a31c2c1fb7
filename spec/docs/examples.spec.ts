import { existsSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PullRequestStates } from '../../samples/pull-requests/states/pull-request-states';
import { blocksOf, pages, programOf, promisedOutput, textOf } from '../support/pages';
import { compilers, node, root, scratchFolder, userOptions, writeFiles } from '../support/processes';

const folder = scratchFolder('docs');
const folderOf = (page: string) => join(folder, page.replace(/\.md$/, '').replaceAll('/', '-'));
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

const proseOf = (page: string) => textOf(page).replace(/^```.*?^```/gms, '');

/** A page's links into the repository, with each file's path from the root. */
function linksOf(page: string): { file: string; anchor: string | undefined }[] {
  return [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

const exists = (file: string) => existsSync(join(root, file));

it.each(pages)('links only to files that exist from %s', (page) => {
  expect(linksOf(page).filter(({ file }) => !exists(file))).toEqual([]);
});

it.each(pages)('links only to headings that exist from %s', (page) => {
  const links = linksOf(page).filter(({ file, anchor }) => anchor !== undefined && exists(file));
  expect(links.filter(({ file, anchor }) => !anchorsOf(file).includes(anchor!))).toEqual([]);
});

it('can be read in an evening: at most 26 pages and 35,000 words, code included', () => {
  expect(pages.length).toBeLessThanOrEqual(26);
  expect(pages.flatMap((page) => textOf(page).match(/\S+/g) ?? []).length).toBeLessThanOrEqual(35_000);
});
