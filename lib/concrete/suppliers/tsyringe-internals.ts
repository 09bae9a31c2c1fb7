import 'reflect-metadata';
import { instanceCachingFactory, instancePerContainerCachingFactory, Lifecycle } from 'tsyringe';
import { haveSameSource } from '../../model/index.js';
import { checkPeer, type Class, isObject, withTemporaryPatches } from '../../support/index.js';
import type { Container } from '../container.js';

const USER = 'Resolving concretes';
const TSYRINGE = { name: 'tsyringe', from: '4.7.0' };

/** The metadata key under which `@inject` records a constructor's tokens. */
export const TSYRINGE_TOKENS = 'injectionTokens';

/** A function that tsyringe calls with the container. */
export type TsyringeFactory = (container: Container) => unknown;

/** How a container provides a token. Without a class, a token or a factory, it is a value. */
export interface Registration {
  readonly provider: {
    readonly useValue?: unknown;
    readonly useClass?: unknown;
    readonly useToken?: unknown;
    readonly useFactory?: TsyringeFactory;
  };
  readonly options: { readonly lifecycle: Lifecycle };
  /** A singleton, once it is built. */
  instance?: unknown;
}

/** What tsyringe's `delay` returns. */
export interface Delayed {
  wrap(): Class;
  createProxy(create: () => unknown): unknown;
}

/** What one call of tsyringe's `resolve` carries along: the instances of its resolution-scoped registrations. */
export interface ResolutionContext {
  readonly scopedResolutions: Map<unknown, unknown>;
}

/**
 * A tsyringe container with its private members. There is no public way to ask whether a token is a singleton, which
 * the planner must know to keep one value's config out of it.
 */
export interface Tsyringe extends Container {
  readonly parent?: Tsyringe;
  readonly _registry: { setAll(token: unknown, registrations: Registration[]): void };
  isRegistered(token: unknown, recursive?: boolean): boolean;
  registerSingleton(token: symbol, target: Class): unknown;
  resolve(token: unknown, context?: ResolutionContext, isOptional?: boolean): unknown;
  resolveAll(token: unknown, context?: ResolutionContext, isOptional?: boolean): unknown[];
  getRegistration(token: unknown): Registration | null;
  getAllRegistrations(token: unknown): Registration[] | null;
  resolveRegistration(registration: Registration, context: ResolutionContext): unknown;
  construct(target: unknown, context: ResolutionContext): unknown;
  executePreResolutionInterceptor(token: unknown, type: 'Single' | 'All'): void;
  executePostResolutionInterceptor(token: unknown, result: unknown, type: 'Single' | 'All'): void;
}

const PRIVATE_METHODS = [
  'getRegistration',
  'getAllRegistrations',
  'resolveRegistration',
  'construct',
  'executePreResolutionInterceptor',
  'executePostResolutionInterceptor',
] as const;

/** Whether a container is tsyringe's own, from the copy that is imported here or from another. */
export function isTsyringe(candidate: Container): candidate is Tsyringe {
  return 'getAllRegistrations' in candidate || 'resolveRegistration' in candidate;
}

/** Throws `PEER_UNSUPPORTED` where tsyringe lacks a private part that the planner reads. */
export function checkTsyringe(source: Tsyringe): void {
  const missing: string[] = PRIVATE_METHODS.filter((key) => typeof source[key] !== 'function');
  if (!('parent' in source)) missing.push('parent');
  if (typeof source._registry?.setAll !== 'function') missing.push('_registry.setAll');
  if (missing.length > 0) checkPeer(USER, TSYRINGE, missing);
}

/**
 * Runs an action with patched methods on one container, which then also calls them on itself. They are taken off
 * afterwards, so that the application's own calls of tsyringe are never patched.
 */
export function withPatches<T>(source: Tsyringe, wrappers: Partial<Tsyringe>, action: () => T): T {
  return withTemporaryPatches(USER, TSYRINGE, source, wrappers, action);
}

/** Whether the container caches what it builds for a registration. */
export function isSharedRegistration({ options: { lifecycle } }: Registration): boolean {
  return lifecycle === Lifecycle.Singleton || lifecycle === Lifecycle.ContainerScoped;
}

/** Whether everything built in one call gets the same instance. */
export function isResolutionScoped({ options }: Registration): boolean {
  return options.lifecycle === Lifecycle.ResolutionScoped;
}

/** Whether a token came from `delay`. */
export function isDelayed(token: unknown): token is Delayed {
  return isObject(token) && 'createProxy' in token;
}

// tsyringe does not mark a caching factory. But all closures from one helper have the same source, minified or not.
const CACHES_ONCE = instanceCachingFactory(Object);
const CACHES_PER_CONTAINER = instancePerContainerCachingFactory(Object);

/** How a factory made by one of tsyringe's caching helpers caches its result. */
export function cachingOf(factory: TsyringeFactory): 'once' | 'per container' | undefined {
  if (haveSameSource(factory, CACHES_ONCE)) return 'once';
  return haveSameSource(factory, CACHES_PER_CONTAINER) ? 'per container' : undefined;
}
