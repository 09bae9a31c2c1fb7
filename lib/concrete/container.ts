import 'reflect-metadata';
import { container } from 'tsyringe';
import { type Class, describe, ResolveError } from '../support/index.js';

/** What a dependency is asked for by. */
export type Token = string | symbol | Class<unknown>;

/**
 * Where concretes get their dependencies. tsyringe's `DependencyContainer` is one as it stands; any other needs the
 * first two methods. What it has is shared and never disposed of. A class that it lacks is built anew for each concrete.
 *
 * These decorators are read in every container:
 * - tsyringe's `@inject`, `@injectAll`, their `WithTransform` forms, `isOptional` and `delay`. Nest's container refuses
 *   the lists, the transforms and `delay`.
 * - Nest's `@Inject`, `@Optional` and `forwardRef`.
 * - Inversify's `@inject`, `@optional`, `@unmanaged`, `LazyServiceIdentifier`, `@injectFromBase`,
 *   `@injectFromHierarchy`, `@preDestroy`, the scope in `@injectable`, and `@postConstruct`, which counts as `@SetUp()`
 *   where it is `async`.
 *
 * Transient classes are built outside the container, so tsyringe's `beforeResolution` and `afterResolution` callbacks
 * do not run for them.
 */
export interface Container {
  /** Whether the container, or with `recursive` one of its parents, provides a token. */
  isRegistered(token: Token, recursive: true): boolean;
  /** What the container provides for a token that it has. */
  resolve(token: Token): unknown;
  /**
   * For Inversify: a child container in which each of these tokens is bound to its function. Its plans show which
   * classes need the value's config, and it answers `@named`, `@tagged` and `@multiInject`. A class that needs the
   * config is built outside Inversify, so a constraint such as `whenParentIs` does not match its parameters.
   *
   * These are refused with `RESOLVE_UNSUPPORTED`:
   * - More than one `@tagged` in one place, or `@optional`, `@named` or `@tagged` without `@inject`.
   * - A class with `@injectable('Singleton')` or `@injectable('Request')` that is not bound.
   * - A `@postConstruct` method that returns a promise but is not `async`.
   * - A `@multiInject` list in which a class that needs the value stands beside a singleton, a constant or a function.
   * - The decorators of older versions of Inversify.
   */
  childWith?(providers: ReadonlyMap<Token, () => unknown>): { inspectCurrentPlan(token: Token): unknown };
  /**
   * For a container that injects by name, such as Awilix: the function that builds a class or a transient
   * registration, taking each dependency from `resolve`. It is `undefined` for a registration that is shared.
   * Transient registrations get the value's `config` and `variant` too, unless the container has its own of that name.
   */
  factoryOf?(
    token: Token,
  ): ((resolve: <T>(name: string | symbol, options?: { allowUnregistered?: boolean }) => T) => unknown) | undefined;
}

/** The container that a caller gave, or tsyringe's global one. */
export function containerOr(given: Container | undefined): Container {
  if (given === undefined) return container;
  if (typeof given?.isRegistered === 'function' && typeof given.resolve === 'function') return given;
  throw new ResolveError(
    'RESOLVE_NOT_A_CONTAINER',
    `A container was expected, but ${describe(given)} was given. Pass a tsyringe container, the \`container\` of a ` +
      'KindResolver, or an object with isRegistered() and resolve().',
  );
}
