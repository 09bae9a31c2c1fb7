import { checkPeer, type PeerRange } from './peers.js';
import { shared } from './shared.js';

/** The methods that are patched already, by their owner. All copies of the package share it. */
const patched = shared('patched methods', () => new WeakMap<object, Set<string>>());

/**
 * Replaces a method of another package by a wrapper around it, once for each owner.
 *
 * @param ownerName - The owner's name in that package, for the error.
 * @param owner - The object that has the method: a prototype, as a rule.
 * @throws `PEER_UNSUPPORTED`, naming the package and its version, where the owner or the method is missing.
 */
export type Patch = <Owner extends object, Key extends keyof Owner & string>(
  ownerName: string,
  owner: Owner | undefined,
  key: Key,
  wrap: (original: NonNullable<Owner[Key]>) => Owner[Key],
) => void;

/**
 * Makes the function that patches one peer. `docs/architecture.md` lists each use.
 *
 * @param user - The entry point or the feature that needs the patches, as the subject of a sentence.
 */
export function patcherOf(user: string, peer: PeerRange): Patch {
  return (ownerName, owner, key, wrap) => {
    const name = `${ownerName}.${key}`;
    const done = owner && patched.get(owner);
    if (done?.has(name)) return;
    const original = owner?.[key];
    if (!owner || typeof original !== 'function') return checkPeer(user, peer, [name]);
    owner[key] = wrap(original);
    patched.set(owner, (done ?? new Set<string>()).add(name));
  };
}

/** Runs an action while some methods of one object are replaced, and then puts them back. It throws as a `Patch` does. */
export function withTemporaryPatches<Owner extends object, T>(
  user: string,
  peer: PeerRange,
  owner: Owner,
  replacements: Partial<Owner>,
  action: () => T,
): T {
  const keys = Object.keys(replacements);
  const missing = keys.filter((key) => typeof Reflect.get(owner, key) !== 'function');
  if (missing.length > 0) checkPeer(user, peer, missing);
  const before = keys.map((key) => [key, Object.getOwnPropertyDescriptor(owner, key)] as const);
  Object.assign(owner, replacements);
  try {
    return action();
  } finally {
    for (const [key, own] of before.reverse()) {
      if (own) Object.defineProperty(owner, key, own);
      else Reflect.deleteProperty(owner, key);
    }
  }
}
