import type { VariantEntry } from '../../registry/index.js';
import { type AnyClass, lineage, type ResolveError } from '../../support/index.js';
import { blueprintOf, dependenciesOf, type Lookup } from '../blueprint.js';
import { nothing, oncePerBuild, type Step, type Supplier } from '../build.js';
import type { Container, Token } from '../container.js';
import { asShared, boundTo, type DependencyPath, extend, startPath } from '../dependency-path.js';
import { VARIANT } from '../inject-variant.js';
import { type Planner, REQUIRED } from '../planner.js';
import * as problems from '../problems.js';
import { setUpMethodsOf } from '../set-up.js';
import { isEmptyConfig } from '../unfilled-config.js';
import { needsValue } from '../value-parts.js';
import { noteSingletons, refuseOtherChild } from './inversify-children.js';
import { refuseParentConstraints } from './inversify-constraints.js';
import { bindingsOf, type Inversify, type PlannedBinding, servicesOf } from './inversify-plans.js';
import { belongsToValue, makesUp, refuseKeptEmpty } from './made-up-configs.js';

const children = new WeakMap<Container, WeakMap<object, Inversify>>();

/** The token behind each error that is thrown through Inversify, where it asks for what only a value has. */
const askedTokens = new WeakMap<object, Token>();

/**
 * Inversify builds all that it can, with its own scopes and activations. A bound class is taken over only where it needs
 * the value, a set-up or one instance for the whole build. Inversify itself never sees a value's config.
 */
export class InversifySupplier implements Supplier {
  readonly takesQualifiers = true;

  constructor(
    private readonly container: Container,
    private readonly planner: Planner,
  ) {
    // Inversify does not tell when its bindings change, and keeps its own plans.
    planner.assumptions.push(() => false);
  }

  provided(path: DependencyPath, lookup: Lookup): Step | undefined {
    const { token } = path;
    const { multiple, optional, qualifier } = lookup;
    if (!qualifier && belongsToValue(path) && !this.hasFilled(path)) return undefined;
    const inversify = this.childFor(path.entry);
    const bindings = bindingsFor(inversify, path, lookup);
    if (!bindings) {
      if (optional) return nothing;
      if (qualifier) throw problems.missingProvider(path);
      return undefined;
    }
    if (bindings.some((binding) => this.mustTakeOver(binding, path))) {
      const steps = bindings.map((binding) => this.takeOver(binding, path));
      return multiple ? (build) => steps.map((step) => step(build)) : steps[0];
    }
    for (const binding of bindings) this.checkBelow(binding, path);
    const fetch = fetching(path, () => {
      const given = inversify[multiple ? 'getAll' : 'get'](token, qualifier);
      const isBoundInChild = (inner: unknown): boolean => belongsToValue(extend(path, inner));
      for (const binding of bindings) noteSingletons(binding, this.container, isBoundInChild);
      return given;
    });
    const step: Step = (build) => {
      const given = fetch(build);
      for (const one of multiple ? (given as unknown[]) : [given]) refuseKeptEmpty(path, one);
      return given;
    };
    this.planner.sharedSteps.push(step);
    return !multiple && bindings[0]?.scope === 'Request' ? oncePerBuild(bindings[0].id, step) : step;
  }

  private mustTakeOver(binding: PlannedBinding, path: DependencyPath): boolean {
    const { implementationType: target, scope, redirection } = binding;
    if (scope === 'Singleton' || !(target || redirection)) return false;
    if (target && (!path.parent || scope === 'Request' || takesVariant(target))) return true;
    if (target && (blueprintOf(target).setUpMethods.length > 0 || belongsToValue(boundTo(path, target)))) return true;
    return servicesOf(binding).some((service) => {
      const next = extend(path, service.serviceIdentifier);
      return belongsToValue(next) || bindingsOf(service).some((inner) => this.mustTakeOver(inner, next));
    });
  }

  private takeOver(binding: PlannedBinding, path: DependencyPath): Step {
    const { implementationType: target, scope, redirection } = binding;
    if (redirection) return this.planner.token(extend(path, redirection.serviceIdentifier), REQUIRED);
    if (!target || scope === 'Singleton') {
      const what = 'lists a class that is built for each value beside a binding that only Inversify can provide';
      throw problems.unsupported(path, what, 'Bind the two under tokens of their own.');
    }
    refuseParentConstraints(binding, this.childFor(path.entry), boundTo(path, target));
    const step = this.planner.registeredClass(boundTo(path, target));
    return scope === 'Request' ? oncePerBuild(binding.id, step) : step;
  }

  /** Finds the faults in what Inversify would build for a binding. */
  private checkBelow(binding: PlannedBinding, path: DependencyPath): void {
    const { implementationType: target, scope } = binding;
    const place = boundTo(scope === 'Singleton' ? asShared(path) : path, target ?? path.token);
    refuseOtherChild(binding, this.container, this.childFor(path.entry), place);
    if (target && setUpMethodsOf(target).length > 0) throw problems.setUpSkipped(place);
    if (target && takesVariant(target)) throw valuePartRefused(extend(place, VARIANT));
    if (target && !belongsToValue(place) && wouldMakeUp(this.container, place, scope)) {
      throw problems.unfilledConfig(place);
    }
    for (const service of servicesOf(binding)) {
      const next = extend(place, service.serviceIdentifier);
      if (belongsToValue(next) && !this.hasFilled(next)) throw valuePartRefused(next);
      for (const inner of bindingsOf(service)) this.checkBelow(inner, next);
    }
  }

  /** Whether the container has an instance of its own of the config at the end of a path. */
  private hasFilled(path: DependencyPath): boolean {
    return this.container.isRegistered(path.token as Token, true) && !makesUp(this.container, path);
  }

  /** A child in which the variant and its config are bound, so that Inversify can plan what needs them. */
  private childFor(entry: VariantEntry | undefined): Inversify {
    const { container } = this;
    const known = children.get(container) ?? new WeakMap<object, Inversify>();
    children.set(container, known);
    let child = known.get(entry ?? container);
    if (child) return child;
    const classes = [entry?.variant, entry?.options.config].flatMap((target) => (target ? lineage(target) : []));
    const providerOf = (token: Token) => (): unknown => {
      if (this.hasFilled(startPath(token, entry))) return container.resolve(token);
      // A function that `toFactory` gave may ask long after `resolve`, and then this is what its caller gets.
      const error = valuePartRefused(startPath(token, entry));
      askedTokens.set(error, token);
      throw error;
    };
    const providers = new Map((classes as Token[]).map((token) => [token, providerOf(token)]));
    child = container.childWith?.(providers) as unknown as Inversify;
    known.set(entry ?? container, child);
    return child;
  }
}

/** The bindings that answer a lookup, or `undefined` where Inversify cannot provide the token. */
function bindingsFor(
  inversify: Inversify,
  path: DependencyPath,
  lookup: Lookup,
): readonly PlannedBinding[] | undefined {
  const { multiple, qualifier } = lookup;
  try {
    if (!multiple && !inversify.isBound(path.token, qualifier)) return undefined;
    return bindingsOf(inversify.inspectCurrentPlan(path.token, { ...qualifier, isMultiple: multiple }).root);
  } catch (cause) {
    // Inversify cannot plan a constructor that has @InjectVariant() ahead of another parameter.
    if (!qualifier && needsValue(path.token)) return undefined;
    throw problems.containerFailed(path, cause);
  }
}

function wouldMakeUp(container: Container, path: DependencyPath, scope: PlannedBinding['scope']): boolean {
  const target = path.token as AnyClass;
  if (!isEmptyConfig(target)) return false;
  // A singleton may have been filled since it was built.
  return scope !== 'Singleton' || !container.isRegistered(target as Token, true) || makesUp(container, path);
}

function takesVariant(target: AnyClass): boolean {
  return dependenciesOf(target).some(({ token }) => token === VARIANT);
}

function fetching(path: DependencyPath, get: () => unknown): Step {
  return () => {
    try {
      return get();
    } catch (cause) {
      const asked = askedTokens.get(cause as object);
      if (asked) throw valuePartRefused(extend(path, asked));
      throw problems.containerFailed(path, cause);
    }
  };
}

function valuePartRefused(path: DependencyPath): ResolveError {
  if (path.sharedBy !== undefined) return problems.captured(path);
  const what = "is asked for by a function that Inversify calls, which cannot see the value's own";
  return problems.unsupported(path, what, 'Bind a class that takes it in its constructor.');
}
