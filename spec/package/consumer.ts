import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, run, writeFiles } from '../support/processes';
import { PUBLISHED_BEFORE } from './pins';

/** Where the other Nodes and the checkers are installed. */
export const tools = join(__dirname, 'toolchains/node_modules');

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The names that a user imports, such as `sealed-kinds/nest`. */
export const entryPoints = Object.keys(manifest.exports)
  .filter((path) => /^\.(\/[a-z-]+)?$/.test(path))
  .map((path) => `sealed-kinds${path.slice(1)}`);

export const optionalPeers = Object.keys(manifest.peerDependenciesMeta);

/** An empty folder outside the checkout. */
export function emptyFolder(): string {
  return mkdtempSync(join(tmpdir(), 'sealed-kinds-'));
}

/** The environment of a user's shell: without what npm and jest pass down to these tests, and with installs pinned. */
export function userEnvironment(): NodeJS.ProcessEnv {
  const fromTheRunner = /^npm_(?!config_)|^npm_config_(local|ignore_scripts)|^NODE_ENV$|^JEST_/;
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !fromTheRunner.test(name))),
    // Not a flag, so that it reaches an npm that npx or a generator starts.
    npm_config_before: PUBLISHED_BEFORE,
    npm_config_audit: 'false',
  };
}

async function succeed(program: string, args: string[], cwd: string): Promise<string> {
  const { ok, output } = await run(program, args, { cwd, env: userEnvironment() });
  if (!ok) throw new Error(`${program} ${args.join(' ')} failed:\n${output}`);
  return output;
}

/** Runs npm as a user would. */
export function npm(cwd: string, ...args: string[]): Promise<string> {
  return succeed('npm', args, cwd);
}

/** Runs pnpm likewise. It has no `before`, but takes the least age of a release, in minutes. */
export function pnpm(cwd: string, ...args: string[]): Promise<string> {
  const age = Math.ceil((Date.now() - Date.parse(PUBLISHED_BEFORE)) / 60_000);
  const script = join(tools, 'pnpm/bin/pnpm.cjs');
  return succeed(process.execPath, [script, `--config.minimum-release-age=${age}`, ...args], cwd);
}

let packing: ReturnType<typeof packInMemory> | undefined;

async function packInMemory(): Promise<{ filename: string; bytes: Buffer; files: string[] }> {
  const folder = emptyFolder();
  try {
    // Without `prepare`, whose build would empty `dist` under the specs that run meanwhile.
    const flags = ['--ignore-scripts', '--json', '--silent'];
    const [{ filename, files }] = JSON.parse(await npm(root, 'pack', ...flags, '--pack-destination', folder));
    const bytes = readFileSync(join(folder, filename));
    return { filename, bytes, files: files.map(({ path }: { path: string }) => path) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Puts a tarball of the package, as it was last built, in a folder. */
export async function pack(folder: string): Promise<{ tarball: string; files: string[] }> {
  const { filename, bytes, files } = await (packing ??= packInMemory());
  const tarball = join(folder, filename);
  writeFileSync(tarball, bytes);
  return { tarball, files };
}

/** Makes a folder a project that has installed the package, and whatever npm brings with it. */
export async function install(folder: string, ...packages: string[]): Promise<void> {
  writeFiles(folder, { 'package.json': { name: 'consumer', private: true } });
  await npm(folder, 'install', '@types/node@20', ...packages);
}
