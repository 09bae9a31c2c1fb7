import { isInstance } from '../registry/objects.js';
import type { AnyClass, Class } from '../registry/types.js';
import { blueprintOf, type Dependency } from './blueprint.js';
import type { Container, Token } from './container.js';
import { noteOrigin, refuseOtherOrigin, viewOf } from './factories.js';
import { VARIANT } from './inject-variant.js';
import * as problems from './problems.js';
import { extend, loops, passes, type Trail } from './trail.js';
import {
  cachingOf,
  type Delayed,
  type Factory,
  isDelayed,
  isResolutionScoped,
  isShared,
  type Registration,
  registrationOf,
  registrationsOf,
} from './tsyringe.js';
import { valuePartReader } from './value-parts.js';

/** One run of a plan. */
export interface Build {
  /** The value being resolved. */
  readonly value: object;
  /** What was constructed for this value alone, dependencies first. */
  readonly parts: object[];
  /** How often the value or its config has been handed out. */
  reads: number;
  /** The instances of tsyringe's resolution-scoped registrations. */
  scoped: Map<Registration, unknown> | undefined;
}

/** Produces one dependency. */
export type Step = (build: Build) => unknown;

const nothing: Step = () => undefined;

/** Singletons that were found to need no config. Once built, they cannot come to need one. */
const harmless = new WeakSet<Registration>();

/**
 * Works out how to build a class, and finds every fault before any constructor runs. Transient classes are built here,
 * not by the container: so a config reaches them, and the container is not left holding them.
 */
export class Planner {
  /** What the plan assumes of the container. Each says whether it still holds. */
  readonly assumptions: (() => boolean)[] = [];
  private inspected: Set<Registration> | undefined;
  /** Whether the walk is below a singleton, where the container will do the building. */
  private inspecting = false;

  constructor(
    private readonly container: Container,
    private readonly canWait: boolean,
  ) {}

  /** Plans whatever the token at the end of a trail stands for. */
  token(trail: Trail, optional = false): Step {
    const { token } = trail;
    if (isDelayed(token)) return this.delayed(token, trail);
    // The value's own config wins over one that the container has, except below a singleton.
    const isOwn = token === VARIANT || (token === trail.entry?.options.config && trail.singleton === undefined);
    const registration = isOwn ? undefined : this.lookUp(token);
    if (registration) return this.registered(registration, trail, () => this.container.resolve(token as Token));
    if (typeof token === 'function' || token === VARIANT) return this.unregistered(trail, optional);
    if (optional) return nothing;
    throw problems.missingProvider(trail);
  }

  /** Plans a call of the constructor at the end of a trail, with these arguments ahead of the injected ones. */
  construction(trail: Trail, leading: readonly unknown[] = []): Step {
    const target = trail.token as Class<Record<PropertyKey, unknown>>;
    const { parameters, properties, needsSetUp } = blueprintOf(target);
    if (needsSetUp && this.inspecting) throw problems.setUpSkipped(trail);
    if (needsSetUp && !this.canWait) throw problems.needsAsync(trail);
    if (loops(trail)) throw problems.circular(trail);
    const args = leading.map(
      (given): Step =>
        () =>
          given,
    );
    for (let at = args.length; at < parameters.length; at++) args.push(this.dependency(parameters[at]!, trail));
    const fields = properties.map((property) => [property.slot, this.dependency(property, trail)] as const);
    return (build) => {
      const instance = new target(...args.map((step) => step(build)));
      build.parts.push(instance);
      for (const [key, step] of fields) instance[key] = step(build) ?? instance[key];
      return instance;
    };
  }

  private lookUp(token: unknown): Registration | undefined {
    const registration = registrationOf(this.container, token);
    if (!this.inspecting) this.assumptions.push(() => registrationOf(this.container, token) === registration);
    return registration;
  }

  private dependency(dependency: Dependency, owner: Trail): Step {
    const { token, gap, optional, multiple, transform } = dependency;
    if (gap && optional) return nothing;
    if (gap) throw problems.tokenUnknown(owner, dependency);
    const step = multiple ? this.all(extend(owner, token), optional) : this.token(extend(owner, token), optional);
    if (!transform) return step;
    const transformer = this.token(extend(owner, transform.token));
    return (build) =>
      (transformer(build) as { transform(...args: unknown[]): unknown }).transform(step(build), ...transform.args);
  }

  private all(trail: Trail, optional: boolean): Step {
    const steps = registrationsOf(this.container, trail.token).map(([registration, provide]) =>
      this.registered(registration, trail, provide),
    );
    // A list can change anywhere, so a plan with one is not used again.
    this.assumptions.push(() => false);
    if (steps.length === 0) steps.push(this.token(trail, optional));
    return (build) => steps.filter((step) => step !== nothing).map((step) => step(build));
  }

  private unregistered(trail: Trail, optional: boolean): Step {
    const read = valuePartReader(trail);
    if (read) {
      return (build) => {
        build.reads++;
        return read(build.value);
      };
    }
    if (!trail.parent) return this.construction(trail);
    if (!blueprintOf(trail.token as AnyClass).isNestProvider) return unlessConfig(trail, this.construction(trail));
    if (optional) return nothing;
    throw problems.nestProvider(trail);
  }

  private registered(registration: Registration, trail: Trail, provide: () => unknown): Step {
    const { useFactory } = registration.provider;
    if (useFactory) return this.factory(useFactory, trail, provide);
    if (isShared(registration)) {
      this.inspect(registration, trail);
      return fromContainer(trail, provide);
    }
    const step = this.provider(registration, trail) ?? fromContainer(trail, provide);
    if (!isResolutionScoped(registration)) return step;
    return (build) => {
      const scoped = (build.scoped ??= new Map());
      if (!scoped.has(registration)) scoped.set(registration, step(build));
      return scoped.get(registration);
    };
  }

  /** Plans the class or the token behind a registration, where it has one. */
  private provider({ provider: { useClass, useToken } }: Registration, trail: Trail): Step | undefined {
    if (useToken !== undefined) return this.token(extend(trail, useToken));
    if (useClass === undefined) return undefined;
    const next = useClass === trail.token ? trail : extend(trail, useClass);
    if (isDelayed(useClass)) return this.delayed(useClass, next);
    return valuePartReader(next) ? this.unregistered(next, false) : this.construction(next);
  }

  /** Walks below a singleton only for the faults: the plan is dropped. */
  private inspect(registration: Registration, trail: Trail): void {
    if (registration.instance !== undefined && harmless.has(registration)) return;
    if (this.inspected?.has(registration)) return;
    const { inspecting } = this;
    this.inspecting = true;
    try {
      this.provider(registration, { ...trail, singleton: trail.token });
    } finally {
      this.inspecting = inspecting;
    }
    (this.inspected ??= new Set()).add(registration);
    harmless.add(registration);
  }

  private factory(factory: Factory, trail: Trail, provide: () => unknown): Step {
    const caching = cachingOf(factory);
    // This one tells containers apart by identity, so it must be given the real one.
    if (caching === 'per container') return fromContainer(trail, provide);
    const inside = caching ? { ...trail, singleton: trail.token } : trail;
    return (build) => {
      // The factory may keep what it asks for, so that is not this value's to dispose of.
      const borrowed: Build = { ...build, parts: [], reads: 0 };
      const planner = new Planner(this.container, false);
      const result = factory(
        viewOf(this.container, (token, multiple) => {
          const next = extend(inside, token);
          return (multiple ? planner.all(next, false) : planner.token(next))(borrowed);
        }),
      );
      if (borrowed.reads > 0) noteOrigin(result, build.value);
      else refuseOtherOrigin(result, build.value, trail);
      build.reads += borrowed.reads;
      return result;
    };
  }

  private delayed(token: Delayed, trail: Trail): Step {
    const next: Trail = { ...trail, token: token.wrap(), delayed: true };
    if (!passes(trail.parent, next.token)) this.token(next);
    // Built on first use, when nothing can be awaited.
    return (build) => token.createProxy(() => new Planner(this.container, false).token(next)(build));
  }
}

/** An undecorated `config` field has no emitted type, so only the value shows that its variant forgot to declare it. */
function unlessConfig(trail: Trail, step: Step): Step {
  if (!trail.entry || trail.entry.options.config) return step;
  return (build) => {
    if (isInstance((build.value as { config?: unknown }).config, trail.token as AnyClass))
      throw problems.undeclaredConfig(trail);
    return step(build);
  };
}

function fromContainer(trail: Trail, provide: () => unknown): Step {
  return () => {
    try {
      return provide();
    } catch (cause) {
      throw problems.containerFailed(trail, cause);
    }
  };
}

/** A build that has made nothing yet. */
export function startBuild(value: object): Build {
  return { value, parts: [], reads: 0, scoped: undefined };
}
