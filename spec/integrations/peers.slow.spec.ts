import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { scratchOnPeers } from '../peers/sets';
import { node, root, writeFiles } from '../support/processes';

const folder = scratchOnPeers('refusals');
afterAll(() => rmSync(folder, { recursive: true }));

/** The repository's copy of a peer under another version number, after a change. */
function install(name: string, version: string, change = '', files: string[] = []) {
  const real = (file: string) => JSON.stringify(join(root, 'node_modules', name, file));
  writeFiles(join(folder, 'node_modules', name), {
    'package.json': { name, version, exports: { '.': './lib/index.js', './*.js': './*.js' } },
    'lib/index.js': `module.exports = require(${real('')}); ${change}`,
    ...Object.fromEntries(files.map((file) => [file, `module.exports = require(${real(file)});`])),
  });
}
afterEach(() => {
  for (const name of ['typeorm', 'bullmq', 'pg-boss', '@nestjs'])
    rmSync(join(folder, 'node_modules', name), { recursive: true, force: true });
});

const attempt = (load: string, use: string) =>
  `(async () => { const it = ${load}; ${use}; })().then(() => console.log('works'), (error) => console.log(String(error)))`;
const outputOf = async (...args: string[]) => (await node(args, { cwd: folder })).output.trim();
const using = (entryPoint: string, use: string, load = 'require') =>
  outputOf('-e', attempt(`await ${load}('sealed-kinds/${entryPoint}')`, use));
const refusal = (text: string) => expect.stringContaining(`DefinitionError [PEER_UNSUPPORTED]: ${text}`);

const TYPEORM_FILES = [
  'metadata/ColumnMetadata.js',
  'persistence/SubjectChangedColumnsComputer.js',
  'query-builder/transformer/PlainObjectToNewEntityTransformer.js',
];
const COLUMN = `it.KindColumn(() => {})(class Row {}.prototype, 'state')`;
const START = `const jobs = new it.PgBossJobs(); jobs.attach({ client: {}, name: () => 'orders' }); await jobs.install()`;

it('refuses Nest 9', async () => {
  install('@nestjs/core', '9.4.3', '', ['router/request/request-constants.js']);
  expect(await using('nest', '')).toEqual(refusal('sealed-kinds/nest needs @nestjs/core >=10.0.0, but 9.4.3 is'));
});

it('starts beside a Swagger that cannot describe kinds, and refuses only its document', async () => {
  install('@nestjs/swagger', '7.0.0');
  const use = `
    const { Kind, Variant, seal } = require('sealed-kinds');
    const { Controller, Get, Module } = require('@nestjs/common');
    class Lamp {}
    class Lit extends Lamp {}
    class Routes { read() {} }
    class App {}
    Kind()(Lamp), Variant(Lamp)(Lit), Controller()(Routes);
    Reflect.decorate([Get(), it.KindResponse(seal(Lamp, { lit: Lit }))], Routes.prototype, 'read', { value: Routes.prototype.read });
    Module({ imports: [it.KindModule.forRoot()], controllers: [Routes] })(App);
    const app = await require('@nestjs/core').NestFactory.create(App, { logger: false });
    await app.init();
    console.log('started');
    require('@nestjs/swagger').SwaggerModule.createDocument(app, {})`;
  expect((await using('nest', use)).split('\n')).toEqual([
    'started',
    refusal('Describing kinds needs @nestjs/swagger >=7.1.16, but 7.0.0 is installed.'),
  ]);
});

it.each([COLUMN, 'new it.KindStore()'])('refuses TypeORM 0.3.9 at %s', async (use) => {
  install('typeorm', '0.3.9', '', TYPEORM_FILES);
  expect(await using('typeorm', use)).toEqual(refusal('sealed-kinds/typeorm needs typeorm >=0.3.20, but 0.3.9 is'));
});

it('takes a later TypeORM that has its parts, and refuses each column where one is gone', async () => {
  install('typeorm', '2.0.0-beta.1', '', TYPEORM_FILES);
  expect(await using('typeorm', COLUMN)).toBe('works');
  install('typeorm', '2.0.0', 'delete module.exports.FindOperator.prototype.transformValue', TYPEORM_FILES);
  expect(await using('typeorm', `try { ${COLUMN} } catch {} ${COLUMN}`)).toEqual(
    refusal('sealed-kinds/typeorm needs typeorm >=0.3.20, but 2.0.0 lacks FindOperator.transformValue.'),
  );
});

it.each(['require', 'import'])('refuses a column where a class of TypeORM is gone, by %s', async (load) => {
  install('typeorm', '2.0.0', '', TYPEORM_FILES);
  const lib = `const real = require(${JSON.stringify(join(root, 'node_modules/typeorm'))});`;
  // An ES module sees only the names that a CommonJS one spells out.
  const names = Object.keys(require('typeorm')).map((name) => `exports.${name} = real.${name};`);
  writeFiles(join(folder, 'node_modules/typeorm'), {
    'lib/index.js': lib + names.join('\n'),
    'metadata/ColumnMetadata.js': 'exports.Renamed = class {};',
  });
  expect(await using('typeorm', COLUMN, load)).toEqual(
    refusal('sealed-kinds/typeorm needs typeorm >=0.3.20, but 2.0.0 lacks ColumnMetadata.build.'),
  );
});

const PROCESSOR = `
  const { Kind, Variant, seal } = require('sealed-kinds');
  class Lamp {}
  class Lit extends Lamp {}
  Kind()(Lamp), Variant(Lamp)(Lit);
  it.kindProcessor(seal(Lamp, { lit: Lit }), { lit() {} })`;

it.each(['asJSONSandbox', 'moveToFailed'])('refuses a processor on a BullMQ without Job.%s', async (method) => {
  install('bullmq', '7.0.0', `delete module.exports.Job.prototype.${method}`);
  expect(await using('bullmq', '')).toBe('works');
  expect(await using('bullmq', PROCESSOR)).toEqual(
    refusal(`kindProcessor of sealed-kinds/bullmq needs bullmq >=5.0.0, but 7.0.0 lacks Job.${method}.`),
  );
});

it.each(['', 'exports.Job = class {};'])('makes a processor where BullMQ is a mock such as "%s"', async (mock) => {
  install('bullmq', '6.0.0');
  writeFiles(folder, { 'node_modules/bullmq/lib/index.js': mock });
  expect(await using('bullmq', PROCESSOR)).toBe('works');
});

it.each(['require', 'import'])('refuses a processor on a BullMQ without its errors, by %s', async (load) => {
  install('bullmq', '1.91.1');
  writeFiles(folder, { 'node_modules/bullmq/lib/index.js': 'exports.Job = class {};' });
  expect(await using('bullmq', 'it.kindProcessor()', load)).toEqual(
    refusal('kindProcessor of sealed-kinds/bullmq needs bullmq >=5.0.0, but 1.91.1 is installed.'),
  );
});

it.each([
  ['9.0.3', 'require'],
  ['11.0.0', 'import'],
  ['12.15.0', 'require'],
  ['13.0.0', 'import'],
])('refuses pg-boss %s, by %s', async (version, load) => {
  install('pg-boss', version);
  expect(await using('pg-boss', 'new it.PgBossJobs()', load)).toEqual(
    refusal(`sealed-kinds/pg-boss needs pg-boss >=10.4.0 <11.0.0 or >=12.16.0 <13.0.0, but ${version} is installed.`),
  );
});

describe('in a bundle', () => {
  function bundle(use: string, ...external: string[]): string {
    const stdin = { contents: attempt(`require('sealed-kinds/pg-boss')`, use), resolveDir: folder };
    const outfile = join(folder, 'bundle.js');
    const others = ['class-validator', 'class-transformer', 'pg'];
    buildSync({ stdin, outfile, tsconfigRaw: {}, bundle: true, platform: 'node', external: [...others, ...external] });
    return outfile;
  }

  it('does not go by the version of a copy that only lies beside it', async () => {
    const file = bundle('new it.PgBossJobs()');
    install('pg-boss', '9.0.3');
    expect(await outputOf(file)).toBe('works');
  });

  it('reads the version of a peer that is left out of it', async () => {
    install('pg-boss', '9.0.3');
    expect(await outputOf(bundle('new it.PgBossJobs()', 'pg-boss'))).toMatch(/PEER_UNSUPPORTED.*but 9.0.3 is/);
  });

  it('refuses a peer inside it that lacks parts', async () => {
    install('pg-boss', '11.0.0', 'module.exports = class extends module.exports { archive = undefined };');
    expect(await outputOf(bundle(START))).toMatch(/PEER_UNSUPPORTED.*but the installed version lacks archive/);
  });
});
