import type { AnyClass } from '../../support/index.js';
import type { TokenLookup } from '../blueprint.js';
import { askContainer, type Build, type BuildStep, factoryStep, oncePerBuild, type Supplier } from '../build.js';
import { asShared, boundTo, type DependencyPath, extend } from '../dependency-path.js';
import { setUpSkipped, unfilledConfig } from '../errors.js';
import { type Planner, REQUIRED } from '../planner.js';
import { setUpMethodsOf } from '../set-up.js';
import { isUnfilled, looksLikeConfig, wouldBeUnfilled } from '../unfilled-config.js';
import { belongsToValue, refuseEmptyConfigInFields } from './empty-configs.js';
import { checkFactoryResult, isOfAnotherChild } from './tsyringe-children.js';
import {
  cachingOf,
  checkTsyringe,
  isDelayed,
  isResolutionScoped,
  isSharedRegistration,
  type Registration,
  type ResolutionContext,
  type Tsyringe,
  type TsyringeFactory,
} from './tsyringe-internals.js';
import { watchResolution } from './tsyringe-watcher.js';

/** Singletons that were found to need no config. Once built, they cannot come to need one. */
const checkedSingletons = new WeakSet<Registration>();

/** Factories whose first result had no empty config in it. Looking is too slow to repeat for each value. */
const checkedResults = new WeakSet<Registration>();

/** Has the container itself provide one registration. */
type Fetch = (context: ResolutionContext) => unknown;

/** A tsyringe container, whose registrations show how each token is provided. */
export class TsyringeSupplier implements Supplier {
  /** The singletons below which this plan has looked for faults. */
  private readonly inspected = new Set<Registration>();
  /** Whether the walk is below a singleton, where the container will do the building. */
  private isInspecting = false;
  /** The resolution-scoped registrations that a singleton will keep, and so are not the value's. */
  private readonly keptScoped = new Set<Registration>();
  /** Where a factory is being called: the tokens that it has taken from the container. */
  private lookedUp: Set<unknown> | undefined;

  constructor(
    private readonly container: Tsyringe,
    private readonly planner: Planner,
  ) {
    checkTsyringe(container);
  }

  provided(path: DependencyPath, { multiple }: TokenLookup): BuildStep | undefined {
    const { container } = this;
    const { token } = path;
    if (isDelayed(token)) return undefined;
    this.lookedUp?.add(token);
    if (multiple) return this.list(path);
    const registration = container.getRegistration(token);
    if (!this.isInspecting) this.planner.assumptions.push(() => container.getRegistration(token) === registration);
    if (!registration) return undefined;
    const step = this.registered(registration, path, (context) => container.resolve(token, context));
    const { useFactory } = registration.provider;
    return useFactory && cachingOf(useFactory) !== 'per container' ? this.intercepted(token, 'Single', step) : step;
  }

  checkClass(path: DependencyPath): void {
    if (this.isInspecting && setUpMethodsOf(path.token as AnyClass).length > 0) throw setUpSkipped(path);
  }

  private list(path: DependencyPath): BuildStep | undefined {
    const { container } = this;
    // A plan with `@injectAll` is not cached, since any registration may change the list.
    this.planner.assumptions.push(() => false);
    const steps = container.getAllRegistrations(path.token)?.map((registration, index) =>
      // Looked up again, since `keepSingleton` may have replaced the registration in this container.
      this.registered(registration, path, (context) =>
        container.resolveRegistration(container.getAllRegistrations(path.token)![index]!, context),
      ),
    );
    return steps && this.intercepted(path.token, 'All', (build) => steps.map((step) => step(build)));
  }

  /** Runs the container's `beforeResolution` and `afterResolution` callbacks around a step that bypasses its `resolve`. */
  private intercepted(token: unknown, type: 'Single' | 'All', step: BuildStep): BuildStep {
    return (build) => {
      this.container.executePreResolutionInterceptor(token, type);
      const result = step(build);
      this.container.executePostResolutionInterceptor(token, result, type);
      return result;
    };
  }

  private registered(registration: Registration, path: DependencyPath, fetch: Fetch): BuildStep {
    const { useFactory } = registration.provider;
    // This factory tells containers apart by identity, so it must be given the real one.
    if (useFactory && cachingOf(useFactory) === 'per container') return this.watched(path, fetch);
    if (useFactory) return this.factory(registration, useFactory, path);
    if (isSharedRegistration(registration)) return this.singleton(registration, path, fetch);
    const step = this.provider(registration, path) ?? direct(path, fetch);
    if (!isResolutionScoped(registration)) return step;
    if (this.isInspecting) this.keptScoped.add(registration);
    const own = oncePerBuild(registration, step);
    return (build) =>
      this.keptScoped.has(registration)
        ? watchResolution(this.container, path, () => fetch(contextOf(build)))
        : own(build);
  }

  /** Plans the class or the token behind a registration, where it has one. */
  private provider({ provider: { useClass, useToken } }: Registration, path: DependencyPath): BuildStep | undefined {
    if (useToken !== undefined) return this.planner.token(extend(path, useToken));
    return useClass === undefined ? undefined : this.planner.registeredClass(boundTo(path, useClass));
  }

  private singleton(registration: Registration, path: DependencyPath, fetch: Fetch): BuildStep {
    this.inspect(registration, path);
    const build = this.watched(path, fetch);
    if (isOfAnotherChild(this.container, path.token, registration)) return build;
    if (registration.instance === undefined) this.planner.assumptions.push(() => registration.instance === undefined);
    else refuseEmptyConfigInFields(path, registration.instance);
    const fetchBuilt = direct(path, fetch);
    return (run) => (registration.instance === undefined ? build(run) : fetchBuilt(run));
  }

  /** Plans a singleton's dependencies only to find their faults. The plan is dropped, since tsyringe builds them. */
  private inspect(registration: Registration, path: DependencyPath): void {
    const { instance, provider } = registration;
    if ((instance !== undefined && checkedSingletons.has(registration)) || this.inspected.has(registration)) return;
    const target = provider.useClass as AnyClass;
    const place = boundTo(path, target);
    const { isInspecting } = this;
    this.isInspecting = true;
    try {
      const isSharedConfig = typeof target === 'function' && looksLikeConfig(target) && !belongsToValue(place);
      if (!isSharedConfig) this.provider(registration, asShared(path));
      // A singleton that exists is checked itself, since the application may have set its fields later.
      else if (path.parent && (instance ? isUnfilled(instance) : wouldBeUnfilled(target))) throw unfilledConfig(place);
    } finally {
      this.isInspecting = isInspecting;
    }
    this.inspected.add(registration);
    checkedSingletons.add(registration);
  }

  private watched(path: DependencyPath, fetch: Fetch): BuildStep {
    const step: BuildStep = (build) => {
      const given = watchResolution(this.container, asShared(path), () => fetch(contextOf(build)));
      refuseEmptyConfigInFields(path, given);
      return given;
    };
    if (!this.isInspecting) this.planner.sharedSteps.push(step);
    return step;
  }

  private factory(registration: Registration, factory: TsyringeFactory, path: DependencyPath): BuildStep {
    const isCached = cachingOf(factory) !== undefined;
    const inside = isCached ? asShared(path) : path;
    const step = factoryStep(path, (build) => {
      const planner = this.planner.fork();
      const lookedUp = ((planner.supplier as TsyringeSupplier).lookedUp = new Set());
      // The container as the factory sees it: `resolve` and `resolveAll` also know the value.
      const result = factory(
        Object.assign(Object.create(this.container), {
          resolve: (token: unknown) => planner.token(extend(inside, token))(build),
          resolveAll: (token: unknown) => planner.token(extend(inside, token), { ...REQUIRED, multiple: true })(build),
        }),
      );
      checkFactoryResult(this.container, path, registration, result, lookedUp);
      for (const token of lookedUp) this.lookedUp?.add(token);
      if (!checkedResults.has(registration))
        refuseEmptyConfigInFields(path, result, (build.value as { config?: unknown }).config);
      checkedResults.add(registration);
      return result;
    });
    if (!isCached) this.planner.mayReadValue = true;
    else if (!this.isInspecting) this.planner.sharedSteps.push(step);
    return step;
  }
}

function contextOf(build: Build): ResolutionContext {
  return { scopedResolutions: (build.scoped ??= new Map()) };
}

// For a `useValue` or a singleton that is built already, tsyringe never writes to the context.
const NO_CONTEXT: ResolutionContext = { scopedResolutions: new Map() };

function direct(path: DependencyPath, fetch: Fetch): BuildStep {
  const ask = (): unknown => fetch(NO_CONTEXT);
  return () => askContainer(path, ask);
}
