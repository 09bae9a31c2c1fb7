import type { Class } from '../registry/types.js';

/** What a dependency is asked for by. */
export type Token = string | symbol | Class<unknown>;

/**
 * Where concretes get their dependencies. tsyringe's `DependencyContainer` is one as it stands; any other needs these
 * two methods. What it has is shared and never disposed of. A class that it lacks is built anew for each concrete.
 */
export interface Container {
  /** Whether the container, or with `recursive` one of its parents, provides a token. */
  isRegistered(token: Token, recursive: true): boolean;
  /** What the container provides for a token that it has. */
  resolve(token: Token): unknown;
}
