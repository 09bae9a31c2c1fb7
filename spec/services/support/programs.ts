import { basename, join } from 'node:path';
import { buildSync } from 'esbuild';
import { peerSet } from '../../peers/sets';
import { root } from '../../support/processes';

/**
 * Bundles a program of this folder with the library's source, and gives the path for `node`.
 *
 * @param set - The set of peers that it loads: this run's, or with `null` the repository's.
 */
export function bundled(name: string, set: string | null = peerSet ?? null): string {
  const folder = set ? join(root, 'spec/peers', set, 'node_modules/.cache') : join(root, 'build');
  // Test files run side by side, and none may load a bundle that another is writing.
  const outfile = join(folder, 'services', `${basename(name)}-${process.env.JEST_WORKER_ID}.js`);
  const tsconfig = join(root, 'tsconfig.json');
  buildSync({
    entryPoints: [join(__dirname, `${name}.ts`)],
    outfile,
    tsconfig,
    bundle: true,
    platform: 'node',
    packages: 'external',
  });
  return outfile;
}
