import { type AnyClass, type Class, isInstance, isThenable } from '../support/index.js';
import { blueprintOf, type Dependency, type TokenLookup } from './blueprint.js';
import { type BuildStep, nothing, type Supplier } from './build.js';
import { type DependencyPath, extend, isCircular, isOnPath } from './dependency-path.js';
import * as errors from './errors.js';
import { VARIANT_TOKEN } from './inject-variant.js';
import { inversifyMetadataOf } from './inversify-metadata.js';
import { type Delayed, isDelayed } from './suppliers/tsyringe-internals.js';
import { isEmptyConfig, looksLikeConfig } from './unfilled-config.js';
import { valuePartReader } from './value-parts.js';

/** The lookup of one required token. */
export const REQUIRED: TokenLookup = { optional: false, multiple: false };

/**
 * Works out how to build a class, and finds every fault before any constructor runs. Transient classes are built here,
 * not by the container, so that they can get the value's config and the container keeps no reference to them.
 */
export class Planner<S extends Supplier = Supplier> {
  /** What the plan assumes of the container. It may be cached for as long as all of these return `true`. */
  readonly assumptions: (() => boolean)[] = [];
  /** The steps that ask the container for shared providers. `checkConcretes` runs them under `buildShared`. */
  readonly sharedSteps: BuildStep[] = [];
  /** Whether anything in the plan asks for the value or its config, or is a factory and so might. */
  mayReadValue = false;
  readonly supplier: S;
  /** The first class in the plan that extends the variant's config, and is built by `new`. */
  private configSubclass: DependencyPath | undefined;

  constructor(
    private readonly createSupplier: (planner: Planner) => S,
    private readonly canWait: boolean,
  ) {
    this.supplier = createSupplier(this);
  }

  /** A planner for the tokens that a factory or a `delay` proxy asks for at run time, when nothing can be awaited. */
  fork(): Planner<S> {
    return new Planner(this.createSupplier, false);
  }

  /** Plans a concrete. */
  concrete(root: DependencyPath): BuildStep {
    const step = this.token(root);
    // Nothing asks for the variant's config, but something asks for a subclass of it, which would have only defaults.
    if (this.configSubclass && !this.mayReadValue) throw errors.unfilledConfig(this.configSubclass);
    return step;
  }

  /** Plans the token at the end of a path. */
  token(path: DependencyPath, lookup = REQUIRED): BuildStep {
    const { token } = path;
    // The value's own config wins over one that the container has, except below a singleton.
    const isOwn = token === VARIANT_TOKEN || (token === path.entry?.options.config && path.sharedBy === undefined);
    const provided = isOwn && !lookup.multiple && !lookup.qualifier ? undefined : this.supplier.provided(path, lookup);
    if (provided) return provided;
    if (lookup.multiple) return listStep(this.token(path, { ...lookup, multiple: false }));
    if (isDelayed(token)) return this.delayed(token, path);
    const step = this.valuePart(path) ?? this.supplier.lacking?.(path, lookup);
    if (step) return step;
    if (typeof token === 'function') return this.unregisteredClass(path, lookup);
    if (lookup.optional) return nothing;
    throw errors.missingProvider(path);
  }

  /** Plans the class that a registration names, at the end of a path. */
  registeredClass(path: DependencyPath): BuildStep {
    if (isDelayed(path.token)) return this.delayed(path.token, path);
    return this.valuePart(path) ?? this.construction(path);
  }

  /** Plans a call of the constructor at the end of a path, with these arguments ahead of the injected ones. */
  construction(path: DependencyPath, leading: readonly unknown[] = []): BuildStep {
    const target = path.token as Class<Record<PropertyKey, unknown>>;
    const { parameters, properties, postConstruct } = blueprintOf(target);
    this.checkClass(path);
    const args: BuildStep[] = leading.map((given) => () => given);
    for (const parameter of parameters.slice(args.length)) args.push(this.dependency(parameter, path));
    const fields = properties.map((property) => this.dependency(property, path));
    if (fields.length + postConstruct.length === 0) {
      return (build) => {
        const instance = new target(...args.map((step) => step(build)));
        build.parts.push(instance);
        return instance;
      };
    }
    return (build) => {
      const values = args.map((step) => step(build));
      const injected = fields.map((step) => step(build));
      const instance = new target(...values);
      build.parts.push(instance);
      properties.forEach(({ slot, skipsNull }, at) => {
        if (injected[at] !== undefined && !(skipsNull && injected[at] === null)) instance[slot] = injected[at];
      });
      for (const method of postConstruct) callPostConstruct(instance, method, path);
      return instance;
    };
  }

  /** Throws where the class at the end of a path cannot be built, whatever its dependencies are. */
  checkClass(path: DependencyPath): void {
    const target = path.token as AnyClass;
    this.supplier.checkClass?.(path);
    const { obstacle } = inversifyMetadataOf(target);
    if (obstacle) throw errors.unsupported(path, obstacle, 'Change that, or bind an instance of the class.');
    if (blueprintOf(target).setUpMethods.length > 0 && !this.canWait) throw errors.needsAsync(path);
    if (isCircular(path)) throw errors.circular(path);
    if (!path.parent) return;
    if (isEmptyConfig(target)) throw errors.unfilledConfig(path);
    const config = path.entry?.options.config;
    if (config && isInstance(target.prototype, config) && looksLikeConfig(target)) this.configSubclass ??= path;
  }

  private dependency(dependency: Dependency, owner: DependencyPath): BuildStep {
    const { token, gap, optional, qualifier, transform } = dependency;
    if (gap && optional) return nothing;
    if (gap) throw errors.tokenUnknown(owner, dependency);
    if (qualifier && !this.supplier.takesQualifiers) {
      const cure = 'Resolve it in Inversify, through an adapter that has childWith().';
      throw errors.unsupported(owner, "uses Inversify's @named, @tagged or @multiInject", cure);
    }
    const step = this.token(extend(owner, token), dependency);
    if (!transform) return step;
    const transformer = this.token(extend(owner, transform.token));
    return (build) =>
      (transformer(build) as { transform(...args: unknown[]): unknown }).transform(step(build), ...transform.args);
  }

  private valuePart(path: DependencyPath): BuildStep | undefined {
    const read = valuePartReader(path);
    if (!read) return undefined;
    this.mayReadValue = true;
    return (build) => {
      build.reads++;
      return read(build.value);
    };
  }

  private unregisteredClass(path: DependencyPath, { optional }: TokenLookup): BuildStep {
    const target = path.token as AnyClass;
    const { scope = 'Transient' } = inversifyMetadataOf(target);
    if (scope !== 'Transient' && (path.parent || path.sharedBy === undefined)) {
      const cure = 'Bind it in the container, which would otherwise not share it.';
      throw errors.unsupported(path, `is @injectable('${scope}'), but is not bound`, cure);
    }
    if (!path.parent) return this.construction(path);
    if (!blueprintOf(target).isNestProvider) return unlessConfig(path, this.construction(path));
    if (optional) return nothing;
    throw errors.nestProvider(path);
  }

  private delayed(token: Delayed, path: DependencyPath): BuildStep {
    const next: DependencyPath = { ...path, token: token.wrap(), delayed: true };
    if (!isOnPath(path.parent, next.token)) this.token(next);
    // Built on first use, when nothing can be awaited.
    return (build) => token.createProxy(() => this.fork().token(next)(build));
  }
}

function listStep(step: BuildStep): BuildStep {
  return step === nothing ? () => [] : (build) => [step(build)];
}

function callPostConstruct(instance: Record<PropertyKey, unknown>, method: PropertyKey, path: DependencyPath): void {
  const result = (instance[method] as () => unknown)();
  if (!isThenable(result)) return;
  result.then(undefined, () => undefined);
  const what = 'has a @postConstruct() method that returns a promise, which nobody would await';
  throw errors.unsupported(path, what, 'Declare it `async`, and use resolveAsync().');
}

/** An undecorated `config` field has no emitted type, so only the value shows that its variant forgot to declare it. */
function unlessConfig(path: DependencyPath, step: BuildStep): BuildStep {
  if (!path.entry || path.entry.options.config) return step;
  return (build) => {
    if (isInstance((build.value as { config?: unknown }).config, path.token as AnyClass))
      throw errors.undeclaredConfig(path);
    return step(build);
  };
}
