import 'reflect-metadata';
import { container, instanceCachingFactory, instancePerContainerCachingFactory, Lifecycle } from 'tsyringe';
import type { Class } from '../registry/types.js';
import type { Container } from './container.js';

/** tsyringe's global container. */
export const defaultContainer: Container = container;

/** A function that tsyringe calls with the container. */
export type Factory = (container: Container) => unknown;

/** How a container provides a token. Without a class, a token or a factory, only the container can say. */
export interface Registration {
  readonly provider: { readonly useClass?: unknown; readonly useToken?: unknown; readonly useFactory?: Factory };
  readonly options: { readonly lifecycle: Lifecycle };
  /** A singleton, once it is built. */
  readonly instance?: unknown;
}

/** What tsyringe's `delay` returns. */
export interface Delayed {
  wrap(): Class;
  createProxy(create: () => unknown): unknown;
}

// tsyringe has no public way to ask how a token is provided, and a config can only be kept from singletons by asking.
interface Internals {
  getRegistration(token: unknown): Registration | null;
  getAllRegistrations(token: unknown): Registration[] | null;
  resolveRegistration(registration: Registration, context: { scopedResolutions: Map<unknown, unknown> }): unknown;
}

const OPAQUE: Registration = { provider: {}, options: { lifecycle: Lifecycle.Transient } };

function isTsyringe(candidate: Container): candidate is Container & Internals {
  return 'getAllRegistrations' in candidate;
}

/** How a container provides a token, or `undefined` where it does not. */
export function registrationOf(source: Container, token: unknown): Registration | undefined {
  if (isTsyringe(source)) return source.getRegistration(token) ?? undefined;
  return source.isRegistered(token as string, true) ? OPAQUE : undefined;
}

/** Every registration of a token, for `@injectAll`, each with the way to have the container provide it. */
export function registrationsOf(source: Container, token: unknown): [Registration, () => unknown][] {
  if (!isTsyringe(source)) return [];
  return (source.getAllRegistrations(token) ?? []).map((registration) => [
    registration,
    () => source.resolveRegistration(registration, { scopedResolutions: new Map() }),
  ]);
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
export function cachingOf(factory: Factory): 'once' | 'per container' | undefined {
  return CACHING.get(String(factory));
}
