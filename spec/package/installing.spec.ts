import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { programOf, promisedOutput } from '../support/pages';
import { compilers, node, root, userOptions, writeFiles } from '../support/processes';
import { emptyFolder, install, manifest, npm, pack, tools } from './consumer';

jest.setTimeout(900_000);

const folder = emptyFolder();
const entryPoints = Object.keys(manifest.exports).filter((name) => !name.endsWith('.json'));
const optionalPeers = Object.keys(manifest.peerDependenciesMeta);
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

  it.each([
    ['publint', ['publint/src/cli.js', '--strict']],
    ['Are the Types Wrong', ['@arethetypeswrong/cli/dist/index.js']],
  ])('passes %s', async (_name, [script, ...flags]) => {
    const { ok, output } = await node([join(tools, script!), packed.tarball, ...flags]);
    expect(ok || output).toBe(true);
  });
});

describe.each(['a tarball', 'a git URL'])('installed from %s into an empty project', (source) => {
  const project = join(folder, source.replaceAll(' ', '-'));
  beforeAll(() => install(project, source === 'a tarball' ? packed.tarball : `git+${pathToFileURL(root)}`));

  it.each(['commonjs', 'module'])('runs the README’s example as %s', async (type) => {
    const program = programOf('README.md');
    const example = writeFiles(join(project, type), {
      'page.ts': program['page.ts']!,
      'package.json': { type },
      'tsconfig.json': { compilerOptions: { ...userOptions, skipLibCheck: false } },
    });
    expect(await node([compilers['6.0'], '-p', example])).toEqual({ ok: true, output: '' });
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

describe('with the peers that its entry points need, but not Swagger', () => {
  const project = join(folder, 'adapters');
  const peers = [...optionalPeers.filter((peer) => peer !== '@nestjs/swagger'), 'ioredis'];
  beforeAll(async () => {
    await install(project, packed.tarball);
    await npm(
      project,
      'install',
      '--prefer-offline',
      ...peers.map((peer) => `${peer}@${manifest.devDependencies[peer]}`),
    );
  });

  it('compiles the README’s controller', async () => {
    const example = writeFiles(join(project, 'readme'), {
      ...programOf('README.md'),
      'package.json': { type: 'module' },
      'tsconfig.json': { compilerOptions: userOptions },
    });
    expect(await node([compilers['6.0'], '-p', example])).toEqual({ ok: true, output: '' });
  });

  it.each(entryPoints)('gives the same names to import and require for %s', async (entryPoint) => {
    const name = JSON.stringify(`sealed-kinds${entryPoint.slice(1)}`);
    const required = await node(['-p', `Object.keys(require(${name})).sort().join()`], { cwd: project });
    const imported = await node(['-e', `import(${name}).then((all) => console.log(Object.keys(all).join()))`], {
      cwd: project,
    });
    expect(required).toEqual({ ok: true, output: expect.stringMatching(/^\w+[,\n]/) });
    expect(imported).toEqual(required);
  });
});
