import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from '@swc/core';
import { buildSync } from 'esbuild';
import { compilers, node, run, userOptions, writeFiles } from '../support/processes';
import { emptyFolder, install, pack, tools } from './consumer';

jest.setTimeout(600_000);

const project = emptyFolder();
const sources = Object.fromEntries(
  ['tour', 'validated'].map((name) => [name, readFileSync(join(__dirname, `programs/${name}.ts`), 'utf8')]),
);
const standard = { experimentalDecorators: false, emitDecoratorMetadata: false };
let projects = 0;

beforeAll(async () => install(project, (await pack(project)).tarball));
afterAll(() => rmSync(project, { recursive: true }));

/** A folder with the programs that these options can compile. */
function prepare(options: Record<string, unknown>, type = 'commonjs') {
  const names = options.experimentalDecorators === false ? ['tour'] : Object.keys(sources);
  const folder = writeFiles(join(project, `case-${projects++}`), {
    ...Object.fromEntries(names.map((name) => [`${name}.ts`, sources[name]!])),
    'package.json': { type },
    'tsconfig.json': { compilerOptions: { ...userOptions, ...options } },
  });
  return { folder, names };
}

async function expectToRun(
  { folder, names }: ReturnType<typeof prepare>,
  binary = process.execPath,
  flags: string[] = [],
) {
  for (const name of names) {
    expect(await run(binary, [...flags, join(folder, `${name}.js`)])).toEqual({ ok: true, output: 'done\n' });
  }
}

async function compile(tsc: string, options: Record<string, unknown>, type?: string) {
  const prepared = prepare(options, type);
  expect(await node([tsc, '-p', prepared.folder])).toEqual({ ok: true, output: '' });
  return prepared;
}

const strictest = { exactOptionalPropertyTypes: true, skipLibCheck: false, isolatedModules: true };

describe.each(Object.entries(compilers))('TypeScript %s', (_version, tsc) => {
  // Compiling takes seconds, so each case tries several options that do not bear on each other.
  it.each([
    ['commonjs', 'useDefineForClassFields off', { useDefineForClassFields: false }],
    ['module', 'useDefineForClassFields on and the strictest checks', { useDefineForClassFields: true, ...strictest }],
  ])('works, and emits declarations for exported handles, as %s with %s', async (type, _name, options) => {
    const { folder, names } = prepare({ ...options, declaration: true, outDir: 'out' }, type);
    writeFiles(folder, { 'inferred.ts': readFileSync(join(__dirname, 'programs/inferred.ts'), 'utf8') });
    expect(await node([tsc, '-p', folder])).toEqual({ ok: true, output: '' });
    await expectToRun({ folder: join(folder, 'out'), names });
    const declarations = readFileSync(join(folder, 'out/tour.d.ts'), 'utf8');
    expect(declarations).toMatch(/const Shapes: import\("sealed-kinds"\)\.Sealed</);
    expect(declarations).not.toContain('node_modules');
  });

  it('works with standard decorators', async () => {
    await expectToRun(await compile(tsc, standard));
  });
});

it('works with moduleResolution node10', async () => {
  await expectToRun(
    await compile(compilers['5.9'], { module: 'commonjs', moduleResolution: 'node10', esModuleInterop: true }),
  );
});

describe.each(['commonjs', 'module'])('as %s', (type) => {
  let prepared: ReturnType<typeof prepare>;
  beforeAll(async () => {
    prepared = await compile(compilers['7'], {}, type);
  });

  it.each(['20', '22', '24'])('runs on Node %s', async (version) => {
    const binary = join(tools, `node${version}/bin/node`);
    expect((await run(binary, ['--version'])).output).toMatch(`v${version}.`);
    await expectToRun(prepared, binary);
  });

  it('runs where code generation is forbidden', async () => {
    await expectToRun(prepared, process.execPath, ['--disallow-code-generation-from-strings']);
  });
});

it.each([
  ['legacy decorators', {}, { legacyDecorator: true, decoratorMetadata: true }],
  [
    'useDefineForClassFields off',
    {},
    { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
  ],
  ['standard decorators', standard, { decoratorVersion: '2023-11' }],
])('works through SWC with %s', async (_name, options, transform: object) => {
  const prepared = prepare(options);
  for (const name of prepared.names) {
    const jsc = { parser: { syntax: 'typescript', decorators: true }, target: 'es2022', transform } as const;
    writeFiles(prepared.folder, {
      [`${name}.js`]: transformSync(sources[name]!, { jsc, module: { type: 'commonjs' } }).code,
    });
  }
  await expectToRun(prepared);
});

it.each([
  ['legacy decorators, packages left outside', {}, 'external'],
  ['legacy decorators, packages bundled', {}, 'bundle'],
  ['standard decorators, packages bundled', standard, 'bundle'],
] as const)('works minified by esbuild, which emits no metadata, with %s', async (_name, options, packages) => {
  const prepared = prepare(options);
  const entryPoints = prepared.names.map((name) => join(prepared.folder, `${name}.ts`));
  buildSync({
    entryPoints,
    outdir: prepared.folder,
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    packages,
  });
  await expectToRun(prepared);
});
