import { mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root, run, writeFiles } from '../support/processes';

/** Where the other Nodes and the checkers are installed. */
export const tools = join(__dirname, 'toolchains/node_modules');

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** An empty folder outside the checkout. */
export function emptyFolder(): string {
  return mkdtempSync(join(tmpdir(), 'sealed-kinds-'));
}

/** Runs npm, without the settings that it passes down to the script that runs these tests. */
export async function npm(cwd: string, ...args: string[]): Promise<string> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?!config_)|^npm_config_local/.test(name)),
  );
  const { ok, output } = await run('npm', args, { cwd, env });
  if (!ok) throw new Error(`npm ${args.join(' ')} failed:\n${output}`);
  return output;
}

/** Packs the package into a folder, as it was last built. A build would empty `dist` under the other specs. */
export async function pack(folder: string): Promise<{ tarball: string; files: string[] }> {
  const flags = ['--ignore-scripts', '--json', '--silent'];
  const [{ filename, files }] = JSON.parse(await npm(root, 'pack', ...flags, '--pack-destination', folder));
  return { tarball: join(folder, filename), files: files.map(({ path }: { path: string }) => path) };
}

/** Makes a folder a project that has installed the package, and whatever npm brings with it. */
export async function install(folder: string, ...packages: string[]): Promise<void> {
  writeFiles(folder, { 'package.json': { name: 'consumer', private: true } });
  await npm(folder, 'install', '--prefer-offline', '@types/node@20', ...packages);
}
