import { type AnyClass, ResolveError } from '../../support/index.js';
import { asShared, boundTo, type DependencyPath, extend } from '../dependency-path.js';
import { containerFailed, unfilledConfig } from '../errors.js';
import { isEmptyConfig } from '../unfilled-config.js';
import { valuePartReader } from '../value-parts.js';
import { checkFactoryResult, isOfAnotherChild, keepSingleton, requiredBy } from './tsyringe-children.js';
import {
  cachingOf,
  isDelayed,
  isSharedRegistration,
  type Registration,
  type ResolutionContext,
  type Tsyringe,
  withPatches,
} from './tsyringe-internals.js';

/** What each factory of `instancePerContainerCachingFactory` has asked for. It asks only once in each container. */
const perContainerTokens = new WeakMap<Registration, ReadonlySet<unknown>>();

/**
 * Lets tsyringe build something that all values share, and watches each step, those inside factories too. Throws where it
 * would construct a config. A parent's singleton that is built with a child's providers is stored in that child.
 */
export function watchResolution(container: Tsyringe, root: DependencyPath, action: () => unknown): unknown {
  const { resolve, resolveAll, resolveRegistration, construct } = container;
  let path = root;
  /** The tokens that the innermost registration under construction has asked for. */
  let lookedUp = new Set<unknown>();
  /** tsyringe wraps an error in a new one that has only its text, so the original is saved here. */
  let fault: ResolveError | undefined;
  let isAtRoot = true;

  function at<T>(next: DependencyPath, step: () => T): T {
    const before = path;
    path = next;
    isAtRoot = false;
    try {
      return step();
    } catch (error) {
      if (error instanceof ResolveError) fault = error;
      throw error;
    } finally {
      path = before;
    }
  }

  function ask<T>(token: unknown, step: () => T): T {
    lookedUp.add(token);
    return at(isAtRoot ? root : extend(path, token), step);
  }

  function provide(registration: Registration, context: ResolutionContext): unknown {
    const { provider, options, instance } = registration;
    const shared = isSharedRegistration(registration);
    const isBuilt = shared && instance !== undefined && !isOfAnotherChild(container, path.token, registration);
    if (isBuilt || !(shared || provider.useFactory)) return resolveRegistration.call(container, registration, context);
    const outer = lookedUp;
    const own = (lookedUp = new Set());
    try {
      // On a copy of the registration, since it is not known yet where the instance belongs.
      const result = at(shared ? asShared(path) : path, () =>
        resolveRegistration.call(container, { provider, options }, context),
      );
      if (shared) keepSingleton(container, path.token, registration, result, own);
      else if (cachingOf(provider.useFactory!) !== 'per container') {
        checkFactoryResult(container, path, registration, result, own);
      } else rememberPerContainer(registration, own);
      return result;
    } finally {
      lookedUp = outer;
      for (const token of own) outer.add(token);
    }
  }

  function build(target: unknown, context: ResolutionContext): unknown {
    // A delayed class is built later and unwatched, so its decorators must tell what it will ask for.
    if (isDelayed(target)) for (const token of requiredBy(container, target)) lookedUp.add(token);
    else if (valuePartReader(path) || (path.parent && isEmptyConfig(target as AnyClass))) throw unfilledConfig(path);
    return construct.call(container, target, context);
  }

  const wrappers: Partial<Tsyringe> = {
    resolve: (token: unknown, ...rest: []) => ask(token, () => resolve.call(container, token, ...rest)),
    resolveAll: (token, ...rest) => ask(token, () => resolveAll.call(container, token, ...rest)),
    resolveRegistration: (registration, context) => at(path, () => provide(registration, context)),
    construct: (target, context) => at(boundTo(path, target), () => build(target, context)),
  };
  try {
    return withPatches(container, wrappers, action);
  } catch (cause) {
    throw fault ?? containerFailed(root, cause);
  }
}

function rememberPerContainer(registration: Registration, tokens: Set<unknown>): void {
  for (const token of perContainerTokens.get(registration) ?? []) tokens.add(token);
  perContainerTokens.set(registration, tokens);
}
