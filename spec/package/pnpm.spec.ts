import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { programOf } from '../support/pages';
import { compilers, node, userOptions, writeFiles } from '../support/processes';
import { emptyFolder, entryPoints, manifest, pack, pnpm } from './consumer';

jest.setTimeout(600_000);

const project = emptyFolder();
const types = ['commonjs', 'module'];
const succeeded = { ok: true, output: '' };

/** These packages, in the ranges that the repository develops on. */
const asDeveloped = (...names: string[]) => names.map((name) => `${name}@${manifest.devDependencies[name]}`);

beforeAll(async () => {
  writeFiles(project, {
    'package.json': { name: 'consumer', private: true },
    '.npmrc': 'hoist=false\nstrict-peer-dependencies=true\nauto-install-peers=false\nignore-scripts=true\n',
  });
  const peers = Object.keys(manifest.peerDependencies).filter((peer) => peer !== '@nestjs/swagger');
  await pnpm(project, 'add', (await pack(project)).tarball, ...asDeveloped(...peers, 'ioredis', '@types/node'));
});
afterAll(() => rmSync(project, { recursive: true }));

function prepare(name: string, type: string, files: Record<string, string>, options = {}): string {
  return writeFiles(join(project, `${name}-${type}`), {
    ...files,
    'package.json': { type },
    'tsconfig.json': { compilerOptions: { ...userOptions, ...options } },
  });
}

describe('in pnpm’s strict layout, with every peer but Swagger', () => {
  it.each(entryPoints)('gives the same names to import and require for %s', async (name) => {
    const required = await node(['-p', `Object.keys(require('${name}')).sort().join()`], { cwd: project });
    const imported = await node(['-e', `import('${name}').then((all) => console.log(Object.keys(all).join()))`], {
      cwd: project,
    });
    expect(required).toEqual({ ok: true, output: expect.stringMatching(/^\w+[,\n]/) });
    expect(imported).toEqual(required);
  });

  it.each(types)('has types that compile for every entry point, as %s', async (type) => {
    const source = entryPoints.map((name, at) => `export * as entry${at} from '${name}';\n`).join('');
    const folder = prepare('types', type, { 'all.ts': source }, { skipLibCheck: false, noEmit: true });
    expect(await node([compilers['7'], '-p', folder])).toEqual(succeeded);
  });

  it('compiles the README’s controller', async () => {
    expect(await node([compilers['6.0'], '-p', prepare('readme', 'module', programOf('README.md'))])).toEqual(
      succeeded,
    );
  });
});

describe('in pnpm’s strict layout, with Swagger too', () => {
  beforeAll(() => pnpm(project, 'add', ...asDeveloped('@nestjs/swagger', '@nestjs/platform-express')));

  it.each(types)('serves a Nest application that validates, hides a field and describes both, as %s', async (type) => {
    const folder = prepare('service', type, {
      'main.ts': readFileSync(join(__dirname, 'programs/service.ts'), 'utf8'),
    });
    expect(await node([compilers['7'], '-p', folder])).toEqual(succeeded);
    expect(await node([join(folder, 'main.js')])).toEqual({ ok: true, output: 'done\n' });
  });
});
