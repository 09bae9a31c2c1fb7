import type { VariantEntry } from '../../registry/index.js';
import { type AnyClass, lineage, type ResolveError } from '../../support/index.js';
import { blueprintOf, dependenciesOf, type TokenLookup } from '../blueprint.js';
import { type BuildStep, nothing, oncePerBuild, type Supplier } from '../build.js';
import type { Container, Token } from '../container.js';
import { asShared, boundTo, type DependencyPath, extend, nameOfToken, startPath } from '../dependency-path.js';
import { unsupported } from '../errors.js';
import * as errors from '../errors.js';
import { VARIANT_TOKEN } from '../inject-variant.js';
import { checkInversifyMetadata } from '../inversify-metadata.js';
import { type Planner, REQUIRED } from '../planner.js';
import { setUpMethodsOf } from '../set-up.js';
import { isEmptyConfig } from '../unfilled-config.js';
import { needsValue } from '../value-parts.js';
import { belongsToValue, buildsEmptyConfig, refuseEmptyConfigInFields } from './empty-configs.js';
import { noteSingletons, refuseOtherChild } from './inversify-children.js';
import { bindingsOf, type Inversify, isOffered, type PlannedBinding, servicesOf } from './inversify-plans.js';

const children = new WeakMap<Container, WeakMap<object, Inversify>>();

/** For each error that a provider of `childFor` has thrown: the variant or the config that Inversify asked it for. */
const askedTokens = new WeakMap<object, Token>();

/**
 * Inversify builds all that it can, with its own scopes and activations. The planner takes over a bound class only where
 * it needs the value, has `@SetUp()` or is request-scoped. Inversify itself never sees a value's config.
 */
export class InversifySupplier implements Supplier {
  readonly takesQualifiers = true;

  constructor(
    private readonly container: Container,
    private readonly planner: Planner,
  ) {
    // The plan is not cached: Inversify does not tell when its bindings change, and caches its own plans.
    planner.assumptions.push(() => false);
  }

  provided(path: DependencyPath, lookup: TokenLookup): BuildStep | undefined {
    const { token } = path;
    const { multiple, optional, qualifier } = lookup;
    if (!qualifier && belongsToValue(path) && !this.hasFilled(path)) return undefined;
    const inversify = this.childFor(path.entry);
    const bindings = bindingsFor(inversify, path, lookup);
    if (!bindings) {
      if (optional) return nothing;
      if (qualifier) throw errors.missingProvider(path);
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
    const step: BuildStep = (build) => {
      const given = fetch(build);
      for (const one of multiple ? (given as unknown[]) : [given]) refuseEmptyConfigInFields(path, one);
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

  private takeOver(binding: PlannedBinding, path: DependencyPath): BuildStep {
    const { implementationType: target, scope, redirection } = binding;
    if (redirection) return this.planner.token(extend(path, redirection.serviceIdentifier), REQUIRED);
    if (!target || scope === 'Singleton') {
      const what = 'lists a class that is built for each value beside a binding that only Inversify can provide';
      throw errors.unsupported(path, what, 'Bind the two under tokens of their own.');
    }
    if (servicesOf(binding).length > 0) checkInversifyMetadata(target);
    refuseParentConstraints(binding, this.childFor(path.entry), boundTo(path, target));
    const step = this.planner.registeredClass(boundTo(path, target));
    return scope === 'Request' ? oncePerBuild(binding.id, step) : step;
  }

  /** Finds the faults in what Inversify would build for a binding. */
  private checkBelow(binding: PlannedBinding, path: DependencyPath): void {
    const { implementationType: target, scope } = binding;
    const place = boundTo(scope === 'Singleton' ? asShared(path) : path, target ?? path.token);
    refuseOtherChild(binding, this.container, this.childFor(path.entry), place);
    if (target && setUpMethodsOf(target).length > 0) throw errors.setUpSkipped(place);
    if (target && takesVariant(target)) throw valuePartRefused(extend(place, VARIANT_TOKEN));
    if (target && !belongsToValue(place) && wouldBuildEmpty(this.container, place, scope)) {
      throw errors.unfilledConfig(place);
    }
    for (const service of servicesOf(binding)) {
      const next = extend(place, service.serviceIdentifier);
      if (belongsToValue(next) && !this.hasFilled(next)) throw valuePartRefused(next);
      for (const inner of bindingsOf(service)) this.checkBelow(inner, next);
    }
  }

  /** Whether the container has an instance of its own of the config at the end of a path. */
  private hasFilled(path: DependencyPath): boolean {
    return this.container.isRegistered(path.token as Token, true) && !buildsEmptyConfig(this.container, path);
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
  lookup: TokenLookup,
): readonly PlannedBinding[] | undefined {
  const { multiple, qualifier } = lookup;
  try {
    if (!multiple && !inversify.isBound(path.token, qualifier)) return undefined;
    return bindingsOf(inversify.inspectCurrentPlan(path.token, { ...qualifier, isMultiple: multiple }).root);
  } catch (cause) {
    // Inversify cannot plan a constructor that has @InjectVariant() ahead of another parameter.
    if (!qualifier && needsValue(path.token)) return undefined;
    throw errors.containerFailed(path, cause);
  }
}

function wouldBuildEmpty(container: Container, path: DependencyPath, scope: PlannedBinding['scope']): boolean {
  const target = path.token as AnyClass;
  if (!isEmptyConfig(target)) return false;
  // A singleton may have been filled since it was built.
  return scope !== 'Singleton' || !container.isRegistered(target as Token, true) || buildsEmptyConfig(container, path);
}

function takesVariant(target: AnyClass): boolean {
  return dependenciesOf(target).some(({ token }) => token === VARIANT_TOKEN);
}

function fetching(path: DependencyPath, get: () => unknown): BuildStep {
  return () => {
    try {
      return get();
    } catch (cause) {
      const asked = askedTokens.get(cause as object);
      if (asked) throw valuePartRefused(extend(path, asked));
      throw errors.containerFailed(path, cause);
    }
  };
}

function valuePartRefused(path: DependencyPath): ResolveError {
  if (path.sharedBy !== undefined) return errors.captured(path);
  const what = "is asked for by a function that Inversify calls, which cannot see the value's own";
  return errors.unsupported(path, what, 'Bind a class that takes it in its constructor.');
}

/**
 * Throws where a class gets a binding through a constraint such as `whenParentIs`. The planner asks Inversify
 * for each token with no parent, and would get another binding or none.
 */
function refuseParentConstraints(binding: PlannedBinding, inversify: Inversify, path: DependencyPath): void {
  for (const service of servicesOf(binding)) {
    if (bindingsOf(service).every(({ id }) => isOffered(id, service, inversify))) continue;
    const what = `takes ${nameOfToken(service.serviceIdentifier)} from a binding with a constraint on its parent`;
    throw unsupported(path, what, 'Choose the binding with @named or @tagged.');
  }
}
