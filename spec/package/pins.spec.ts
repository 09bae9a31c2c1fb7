import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from '../support/processes';
import { emptyFolder, npm, pnpm } from './consumer';

// reflect-metadata 0.1.14 and 0.2 came out later, so only a pin explains 0.1.13.
jest.mock('./pins', () => ({ PUBLISHED_BEFORE: '2023-01-01' }));

const folder = emptyFolder();
afterAll(() => rmSync(folder, { recursive: true }));

// A registry that gives no dates of publication would undo the pins without a word.
it.each([
  ['npm', (project: string) => npm(project, 'install', 'reflect-metadata')],
  ['an npm that npx starts', (project: string) => npm(project, 'exec', '--call', 'npm install reflect-metadata')],
  ['pnpm', (project: string) => pnpm(project, 'add', 'reflect-metadata@0')],
])('keeps %s from what was published after the day', async (name, add) => {
  const project = writeFiles(join(folder, name.replaceAll(' ', '-')), { 'package.json': {} });
  await add(project);
  const installed = JSON.parse(readFileSync(join(project, 'node_modules/reflect-metadata/package.json'), 'utf8'));
  expect(installed.version).toBe('0.1.13');
});
