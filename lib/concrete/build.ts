import type { Lookup } from './blueprint.js';
import type { DependencyPath } from './dependency-path.js';
import { containerFailed } from './problems.js';

/** One run of a plan. */
export interface Build {
  /** The value being resolved. */
  readonly value: object;
  /** What was constructed for this value alone, dependencies first. */
  readonly parts: object[];
  /** How often the value or its config has been handed out. */
  reads: number;
  /** The instances that are made once for each build, by their registration. */
  scoped: Map<unknown, unknown> | undefined;
}

/** Produces one dependency. */
export type Step = (build: Build) => unknown;

/** The step of an optional dependency that nothing provides. */
export const nothing: Step = () => undefined;

/** What a planner needs to know about one sort of container. */
export interface Supplier {
  /** Whether it can tell a token's bindings apart as Inversify's `@named`, `@tagged` and `@multiInject` ask. */
  readonly takesQualifiers?: boolean;
  /** Plans what the container has for the token at the end of a path. Gives `undefined` where it has nothing. */
  provided(path: DependencyPath, lookup: Lookup): Step | undefined;
  /** Plans or refuses a token that the container lacks. Gives `undefined` to leave that to the planner. */
  lacking?(path: DependencyPath, lookup: Lookup): Step | undefined;
  /** Throws where the container has no counterpart of what the class at the end of a path asks for. */
  checkClass?(path: DependencyPath): void;
}

/** A build that has made nothing yet. */
export function startBuild(value: object): Build {
  return { value, parts: [], reads: 0, scoped: undefined };
}

/** A step that runs at most once in a build, however many classes ask for the registration. */
export function oncePerBuild(registration: unknown, step: Step): Step {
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
