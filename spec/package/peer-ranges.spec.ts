import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from '../support/processes';
import { emptyFolder, manifest, npm, optionalPeers, pack } from './consumer';

jest.setTimeout(600_000);

const folder = emptyFolder();
let tarball: string;
let projects = 0;

beforeAll(async () => {
  ({ tarball } = await pack(folder));
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Has npm add the package to a project with these dependencies, downloading none. Gives the paths that it chose. */
async function resolveBeside(dependencies: Record<string, string>): Promise<string[]> {
  const project = writeFiles(join(folder, `project-${projects++}`), { 'package.json': { dependencies } });
  await npm(project, 'install', '--package-lock-only', '--strict-peer-deps', tarball);
  return Object.keys(JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8')).packages);
}

/** Empty packages that claim a version, in place of every optional peer. */
function optionalPeersAt(version: string): Record<string, string> {
  const stub = (name: string) => writeFiles(join(folder, version, name), { 'package.json': { name, version } });
  return Object.fromEntries(optionalPeers.map((name) => [name, `file:${stub(name)}`]));
}

const services: Record<string, Record<string, string>> = {
  'an old service': {
    '@nestjs/common': '10.0.0',
    '@nestjs/core': '10.0.0',
    '@nestjs/swagger': '7.1.0',
    bullmq: '4.0.0',
    'class-validator': '0.14.0',
    graphql: '15.8.0',
    'pg-boss': '9.0.3',
    'reflect-metadata': '0.1.13',
    typeorm: '0.3.17',
  },
  'the newest majors': { '@nestjs/common': '12', '@nestjs/core': '12', graphql: '17', 'pg-boss': '12', typeorm: '1' },
  'the versions that the repository develops on': Object.fromEntries(
    Object.keys(manifest.peerDependencies).map((name) => [name, manifest.devDependencies[name]]),
  ),
};

it.each(Object.entries(services))('installs beside %s, and shares its peers', async (_name, dependencies) => {
  const paths = await resolveBeside(dependencies);
  expect(paths.filter((path) => path.includes('sealed-kinds'))).toEqual(['node_modules/sealed-kinds']);
});

it.each(['0.0.1', '99.0.0-rc.1'])('installs beside version %s of every optional peer', async (version) => {
  expect(await resolveBeside(optionalPeersAt(version))).toContain('node_modules/sealed-kinds');
});

it('is refused beside a required peer that it cannot work with', async () => {
  await expect(resolveBeside({ 'class-transformer': '0.2.3' })).rejects.toThrow(/ERESOLVE[^]*class-transformer/);
});
