import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root, scratchFolder, writeFiles } from '../support/processes';

/** The folder beside this file whose packages this run is on. Most runs are on the repository's own. */
export const { PEERS: peerSet } = globalThis as { PEERS?: string };

/** The packages that a set has versions of its own for. */
export function pinnedIn(set: string): Record<string, string> {
  return JSON.parse(readFileSync(join(__dirname, set, 'package.json'), 'utf8')).devDependencies;
}

/** Where this run's copy of a package is. */
export function folderOf(name: string): string {
  return join(peerSet && name in pinnedIn(peerSet) ? join(__dirname, peerSet) : root, 'node_modules', name);
}

/** A scratch project with the built package and this run's peers. What it lacks comes from the repository. */
export function scratchOnPeers(purpose: string): string {
  const folder = writeFiles(scratchFolder(purpose), { 'package.json': {} });
  // A copy, since a link would find its peers where it really is.
  for (const part of ['dist', 'package.json']) {
    cpSync(join(root, part), join(folder, 'node_modules/sealed-kinds', part), { recursive: true });
  }
  for (const name of Object.keys(peerSet ? pinnedIn(peerSet) : {})) link(folder, name, folderOf(name));
  return folder;
}

/** Installs the package in a folder under a name. */
export function link(project: string, name: string, folder: string): void {
  const path = join(project, 'node_modules', name);
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(folder, path, 'junction');
}
