import { DefinitionError } from './errors.js';

// The manifest takes any version of an optional peer, so that installing never fails. Each is checked where it is used.

interface Versions {
  /** The oldest version that works, as three numbers. */
  readonly from: string;
  /** The first later version that is known not to work. */
  readonly below?: string;
  /** Later versions that work again. */
  readonly or?: Versions;
}

/** A package, and its versions that something works with. */
export interface PeerRange extends Versions {
  readonly name: string;
}

/**
 * Refuses a peer whose version is outside the range, or that lacks parts. A version that cannot be read passes.
 *
 * @param user - The entry point or the feature that needs it, as the subject of a sentence.
 * @param missing - The parts that the caller looked for and did not find, by name.
 */
export function checkPeer(user: string, range: PeerRange, missing: readonly string[] = []): void {
  const found = versionOf(range.name);
  const isOutside = found !== undefined && !isInRange(found, range);
  if (!isOutside && missing.length === 0) return;

  const needed = `${user} needs ${range.name} ${textOf(range)}`;
  const lack = `${found ?? 'the installed version'} lacks ${missing.join(', ')}`;
  const message = isOutside
    ? `${needed}, but ${found} is installed. Install a version in that range.`
    : `${needed}, but ${lack}. Install another version in that range, or a later release of sealed-kinds.`;
  throw new DefinitionError('PEER_UNSUPPORTED', message);
}

/** The names of the parts that are no functions or classes, for `checkPeer`. */
export function missingFunctions(parts: Record<string, unknown>): string[] {
  return Object.keys(parts).filter((name) => typeof parts[name] !== 'function');
}

function isInRange(version: string, { from, below, or }: Versions): boolean {
  if (or && isInRange(version, or)) return true;
  return !isBefore(version, from) && (below === undefined || isBefore(version, below));
}

function textOf({ from, below, or }: Versions): string {
  return `>=${from}${below ? ` <${below}` : ''}${or ? ` or ${textOf(or)}` : ''}`;
}

/** Compares two versions. A prerelease counts as its release. */
export function isBefore(version: string, limit: string): boolean {
  const numbers = version.split('.').map((part) => parseInt(part, 10));
  const differences = limit.split('.').map((part, at) => (numbers[at] ?? 0) - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}

const versions = new Map<string, string | undefined>();

function versionOf(name: string): string | undefined {
  if (!versions.has(name)) versions.set(name, readVersion(name));
  return versions.get(name);
}

function readVersion(name: string): string | undefined {
  try {
    // Not imported, or a bundler would try to follow the `require`.
    const file = ownFile();
    const { resolve, cache } = process.getBuiltinModule('node:module').createRequire(file);
    const entry = resolve(name);
    // A bundle may hold another copy than the one that lies beside it.
    const isBundled = !/[\\/](shared[\\/]core\.js|support[\\/]peers\.ts)$/.test(file);
    return isBundled && !cache[entry] ? undefined : versionAbove(entry, name);
  } catch {
    return undefined;
  }
}

/** Many packages leave their manifest out of `exports`, so it is looked for above their entry point. */
function versionAbove(path: string, name: string): string | undefined {
  const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
  const { dirname, join } = process.getBuiltinModule('node:path');
  const folder = dirname(path);
  if (folder === path) return undefined;
  const file = join(folder, 'package.json');
  const manifest = (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {}) as Record<string, string>;
  return manifest.name === name ? manifest.version : versionAbove(folder, name);
}

/** `__filename` and `import.meta` each exist in one module system only, and bundlers rewrite both. */
function ownFile(): string {
  const { prepareStackTrace } = Error;
  try {
    Error.prepareStackTrace = (_, sites) => sites[0]?.getFileName();
    return String(new Error().stack);
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
  }
}
