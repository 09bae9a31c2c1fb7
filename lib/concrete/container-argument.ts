import { describe, ResolveError } from '../support/index.js';
import type { Container } from './container.js';
import { defaultContainer } from './suppliers/tsyringe-internals.js';

/** The container that a caller gave, or tsyringe's global one. */
export function containerOr(given: Container | undefined): Container {
  if (given === undefined) return defaultContainer;
  if (typeof given?.isRegistered === 'function' && typeof given.resolve === 'function') return given;
  throw new ResolveError(
    'RESOLVE_NOT_A_CONTAINER',
    `A container was expected, but ${describe(given)} was given. Pass a tsyringe container, the \`container\` of a ` +
      'KindResolver, or an object with isRegistered() and resolve().',
  );
}
