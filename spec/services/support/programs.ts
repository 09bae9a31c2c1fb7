import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { root } from '../../support/processes';

/** Bundles a program of this folder with the library's source, and gives the path for `node`. */
export function bundled(name: string): string {
  const outfile = join(root, 'build/services', `${name}.js`);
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
