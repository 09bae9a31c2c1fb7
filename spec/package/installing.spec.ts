import { existsSync, readFileSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { preProcessFile } from 'typescript';
import { programOf, promisedOutput } from '../support/pages';
import { compilers, node, root, run, userOptions, writeFiles } from '../support/processes';
import { emptyFolder, install, manifest, optionalPeers, pack, tools } from './consumer';

jest.setTimeout(900_000);

const folder = emptyFolder();
let packed: Awaited<ReturnType<typeof pack>>;

beforeAll(async () => {
  packed = await pack(folder);
});
afterAll(() => rmSync(folder, { recursive: true }));

describe('the tarball', () => {
  it('holds the two builds, the README and the licence, and nothing else', () => {
    const others = packed.files.filter((path) => !/^dist\/(cjs|esm)\/(.*\.(js|d\.ts)|package\.json)$/.test(path));
    expect(others.sort()).toEqual(['LICENSE', 'README.md', 'package.json']);
  });

  // Installing cannot show this: even in pnpm's layout, a package finds whatever the project itself depends on.
  it('imports only its dependencies and peers, in code and in types', () => {
    const imported = packed.files
      .filter((path) => /\.(js|ts)$/.test(path))
      .map((path) => preProcessFile(readFileSync(join(root, path), 'utf8'), true, true))
      .flatMap(({ importedFiles, typeReferenceDirectives }) => [...importedFiles, ...typeReferenceDirectives])
      .map(({ fileName }) => fileName)
      .filter((name) => !name.startsWith('.') && !isBuiltin(name) && name !== 'node')
      .map((name) => name.split('/', name.startsWith('@') ? 2 : 1).join('/'));
    const declared = { ...manifest.dependencies, ...manifest.peerDependencies };
    expect(imported).toEqual(expect.arrayContaining(Object.keys(manifest.dependencies)));
    expect([...new Set(imported)].filter((name) => !(name in declared))).toEqual([]);
  });

  it.each([
    ['publint', ['publint/src/cli.js', '--strict']],
    ['Are the Types Wrong', ['@arethetypeswrong/cli/dist/index.js']],
  ])('passes %s', async (_name, [script, ...flags]) => {
    const { ok, output } = await node([join(tools, script!), packed.tarball, ...flags]);
    expect(ok || output).toBe(true);
  });
});

describe('installed from the tarball into an empty project', () => {
  const project = join(folder, 'from-tarball');
  beforeAll(() => install(project, packed.tarball));

  it.each(['commonjs', 'module'])('runs the README’s example as %s', async (type) => {
    const program = programOf('README.md');
    const example = writeFiles(join(project, type), {
      'page.ts': program['page.ts']!,
      'package.json': { type },
      'tsconfig.json': { compilerOptions: { ...userOptions, skipLibCheck: false } },
    });
    expect(await node([compilers['7'], '-p', example])).toEqual({ ok: true, output: '' });
    expect(await node([join(example, 'page.js')])).toEqual({ ok: true, output: promisedOutput(program['page.ts']!) });
  });

  it('brings no optional peer', () => {
    expect(optionalPeers.filter((peer) => existsSync(join(project, 'node_modules', peer)))).toEqual([]);
  });

  it('shares kinds and errors between its ES module and its CommonJS build', async () => {
    writeFiles(project, { 'two-copies.mjs': readFileSync(join(__dirname, 'programs/two-copies.mjs'), 'utf8') });
    expect(await node([join(project, 'two-copies.mjs')])).toEqual({ ok: true, output: 'done\n' });
  });
});

// For a git URL, npm installs a clone's dev dependencies, runs `prepare` and packs. CI's own `npm ci` is the first two
// steps, which take minutes. So this clone has no dev dependencies, and its build copies what that one made.
it('builds itself when it is installed from a git URL, and gives the files of the tarball', async () => {
  const clone = join(folder, 'clone');
  const git = async (...args: string[]) => expect(await run('git', args)).toMatchObject({ ok: true });
  await git('clone', '--depth=1', pathToFileURL(root).href, clone);
  rmSync(join(clone, 'package-lock.json'));
  writeFiles(clone, {
    'package.json': { ...manifest, devDependencies: undefined, overrides: undefined },
    '.ci/build.mjs': `(await import('node:fs')).cpSync(${JSON.stringify(join(root, 'dist'))}, 'dist', { recursive: true });`,
  });
  const settings = ['user.name=test', 'user.email=', 'commit.gpgsign=false'].flatMap((setting) => ['-c', setting]);
  await git('-C', clone, ...settings, 'commit', '--all', '--message=Shorten the build');

  const project = join(folder, 'from-git');
  await install(project, `git+${pathToFileURL(clone)}`);
  expect(packed.files.filter((path) => !existsSync(join(project, 'node_modules/sealed-kinds', path)))).toEqual([]);
  expect(await node(['-p', "typeof require('sealed-kinds').seal"], { cwd: project })).toEqual({
    ok: true,
    output: 'function\n',
  });
});
