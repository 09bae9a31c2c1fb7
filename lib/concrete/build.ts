import type { TokenLookup } from './blueprint.js';
import { type DependencyPath, errorAt, nameOfToken } from './dependency-path.js';
import { containerFailed } from './errors.js';

/** One run of a plan. */
export interface Build {
  /** The value being resolved. */
  readonly value: object;
  /** What was constructed for this value alone, dependencies first. */
  readonly parts: object[];
  /** How often the value or its config has been injected. */
  reads: number;
  /** The instances of tsyringe's resolution scope and Inversify's request scope, by registration. */
  scoped: Map<unknown, unknown> | undefined;
}

/** Produces one dependency. */
export type BuildStep = (build: Build) => unknown;

/** The step of an optional dependency that nothing provides. */
export const nothing: BuildStep = () => undefined;

/** What a planner needs to know about one sort of container. */
export interface Supplier {
  /** Whether it can tell a token's bindings apart as Inversify's `@named`, `@tagged` and `@multiInject` ask. */
  readonly takesQualifiers?: boolean;
  /** Plans what the container has for the token at the end of a path. Gives `undefined` where it has nothing. */
  provided(path: DependencyPath, lookup: TokenLookup): BuildStep | undefined;
  /** Plans or refuses a token that the container lacks. Gives `undefined` to leave that to the planner. */
  lacking?(path: DependencyPath, lookup: TokenLookup): BuildStep | undefined;
  /** Throws where the class at the end of a path uses a feature that this container lacks. */
  checkClass?(path: DependencyPath): void;
}

/** A build that has made nothing yet. */
export function startBuild(value: object): Build {
  return { value, parts: [], reads: 0, scoped: undefined };
}

/** A step that runs at most once in a build, however many classes ask for the registration. */
export function oncePerBuild(registration: unknown, step: BuildStep): BuildStep {
  return (build) => {
    const scoped = (build.scoped ??= new Map());
    if (!scoped.has(registration)) scoped.set(registration, step(build));
    return scoped.get(registration);
  };
}

/** Calls a container, and adds the path to what it throws. */
export function askContainer<T>(path: DependencyPath, ask: () => T): T {
  try {
    return ask();
  } catch (cause) {
    throw containerFailed(path, cause);
  }
}

/** The value whose config a factory's result was made from. A factory that caches returns it for another value too. */
const valuesByResult = new WeakMap<object, object>();

/**
 * A step that calls a user's factory. `release` does not dispose of what the factory asks for, since the factory may
 * cache it. Throws where the factory gives one value what it made from another.
 */
export function factoryStep(path: DependencyPath, call: BuildStep): BuildStep {
  return (build) => {
    const inner: Build = { ...build, parts: [], reads: 0 };
    const result = call(inner);
    build.reads += inner.reads;
    if (Object(result) !== result) return result;
    if (inner.reads > 0) valuesByResult.set(result as object, build.value);
    if ((valuesByResult.get(result as object) ?? build.value) === build.value) return result;
    throw errorAt(
      'RESOLVE_CAPTURED_CONFIG',
      path,
      `the factory of ${nameOfToken(path.token)} returned what it had made from another value's config. Let it make a new one each time.`,
    );
  };
}
