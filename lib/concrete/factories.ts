import type { Container } from './container.js';
import { failure, nameOfToken, type Trail } from './trail.js';

// A factory may keep its result, which cannot be seen until that result comes back for another value.
const origins = new WeakMap<object, object>();

/** The container as a factory sees it: the same but for `resolve` and `resolveAll`, which also know the value. */
export function viewOf(container: Container, resolve: (token: unknown, multiple: boolean) => unknown): Container {
  return Object.assign(Object.create(container), {
    resolve: (token: unknown) => resolve(token, false),
    resolveAll: (token: unknown) => resolve(token, true),
  });
}

/** Remembers that a factory read a value or its config to make its result. */
export function noteOrigin(result: unknown, value: object): void {
  if (Object(result) === result) origins.set(result as object, value);
}

/** Throws where a factory gives one value what it made from another. */
export function refuseOtherOrigin(result: unknown, value: object, trail: Trail): void {
  if ((origins.get(result as object) ?? value) === value) return;
  throw failure(
    'RESOLVE_CAPTURED_CONFIG',
    trail,
    `the factory of ${nameOfToken(trail.token)} returned what it had made from another value's config. Let it make a new one each time.`,
  );
}
