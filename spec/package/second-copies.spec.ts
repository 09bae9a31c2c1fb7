import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { node, writeFiles } from '../support/processes';
import { emptyFolder, install, npm, pack } from './consumer';

jest.setTimeout(900_000);

const project = emptyFolder();
beforeAll(async () => install(project, (await pack(project)).tarball));
afterAll(() => rmSync(project, { recursive: true }));

const library = `
  const { IsString, MinLength } = require('class-validator');
  const { Exclude, Transform } = require('class-transformer');
  class Credentials {}
  for (const decorate of [IsString(), MinLength(3), Exclude({ toPlainOnly: true })]) decorate(Credentials.prototype, 'secret');
  for (const decorate of [IsString(), Transform(({ value }) => value.trim())]) decorate(Credentials.prototype, 'user');
  module.exports = Credentials;`;

const application = (first: string) => `
  require('${first}');
  const { Kind, Variant, seal } = require('sealed-kinds');
  class Login {}
  Kind()(Login);
  class Password extends Login {}
  Variant(Login, { config: require('./linked') })(Password);
  const Logins = seal(Login, { password: Password });
  const input = (secret) => ({ type: 'password', config: { user: ' ada ', secret } });
  console.log(JSON.stringify([Logins.encode(Logins.decode(input('s3cret'))), Logins.safeDecode(input('s')).ok]));`;

async function expectDecoratorsToHold(): Promise<void> {
  for (const first of ['./linked', 'sealed-kinds']) {
    const output = '[{"type":"password","config":{"user":"ada"}},false]\n';
    expect(await node(['-e', application(first)], { cwd: project })).toEqual({ ok: true, output });
  }
}

it('obeys the decorators of a linked package that has its own copies of the two libraries', async () => {
  writeFiles(project, { 'linked/index.js': library, 'linked/package.json': { private: true } });
  for (const name of ['class-transformer', 'class-validator']) {
    cpSync(join(project, 'node_modules', name), join(project, 'linked/node_modules', name), { recursive: true });
  }
  await expectDecoratorsToHold();
});

it('obeys them where those copies are of older versions', async () => {
  await npm(join(project, 'linked'), 'install', 'class-transformer@0.4.0', 'class-validator@0.13.2');
  await expectDecoratorsToHold();
});
