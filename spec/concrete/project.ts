import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import manifest from '../../package.json';
import { root, writeFiles } from '../support/processes';

const required = [
  ...Object.keys(manifest.dependencies),
  ...Object.keys(manifest.peerDependencies).filter((name) => !(name in manifest.peerDependenciesMeta)),
];

/** Runs Node in a throwaway project that has the built package, its required peers and these optional ones. */
export function runProject(files: Record<string, string>, args: string[], optionalPeers: string[] = []): string {
  const folder = mkdtempSync(join(tmpdir(), 'sealed-kinds-'));
  try {
    for (const part of ['dist', 'package.json']) {
      cpSync(join(root, part), join(folder, 'node_modules/sealed-kinds', part), { recursive: true });
    }
    for (const name of [...required, ...optionalPeers]) {
      const link = join(folder, 'node_modules', name);
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(join(root, 'node_modules', name), link, 'junction');
    }
    writeFiles(folder, files);
    return execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' }).trim();
  } finally {
    rmSync(folder, { recursive: true });
  }
}
