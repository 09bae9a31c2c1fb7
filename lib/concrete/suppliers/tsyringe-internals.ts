import 'reflect-metadata';
import { container, instanceCachingFactory, instancePerContainerCachingFactory, Lifecycle } from 'tsyringe';
import type { Class } from '../../support/index.js';
import type { Container } from '../container.js';

/** tsyringe's global container. */
export const defaultContainer: Container = container;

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
 * A tsyringe container with its private members. It has no public way to ask how a token is provided, and a config can
 * only be kept from singletons by asking.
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

/** Whether a container is tsyringe's own. */
export function isTsyringe(candidate: Container): candidate is Tsyringe {
  return 'getAllRegistrations' in candidate;
}

/** Runs an action with some of a container's methods replaced, also for the calls that it makes on itself. */
export function withMethods<T>(source: Tsyringe, methods: Partial<Tsyringe>, action: () => T): T {
  const before = Object.keys(methods).map((key) => [key, Object.getOwnPropertyDescriptor(source, key)] as const);
  Object.assign(source, methods);
  try {
    return action();
  } finally {
    for (const [key, own] of before.reverse()) {
      if (own) Object.defineProperty(source, key, own);
      else Reflect.deleteProperty(source, key);
    }
  }
}

/** Whether the container keeps what it builds for a registration. */
export function isShared({ options: { lifecycle } }: Registration): boolean {
  return lifecycle === Lifecycle.Singleton || lifecycle === Lifecycle.ContainerScoped;
}

/** Whether everything built in one call gets the same instance. */
export function isResolutionScoped({ options }: Registration): boolean {
  return options.lifecycle === Lifecycle.ResolutionScoped;
}

/** Whether a token came from `delay`. */
export function isDelayed(token: unknown): token is Delayed {
  return typeof token === 'object' && token !== null && 'createProxy' in token;
}

// Every closure that one of these helpers returns has the same source, minified or not.
const CACHING = new Map<string, 'once' | 'per container'>([
  [String(instanceCachingFactory(Object)), 'once'],
  [String(instancePerContainerCachingFactory(Object)), 'per container'],
]);

/** How a factory made by one of tsyringe's caching helpers keeps its result. */
export function cachingOf(factory: TsyringeFactory): 'once' | 'per container' | undefined {
  return CACHING.get(String(factory));
}
