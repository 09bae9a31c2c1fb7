import type { AnyClass } from '../../support/index.js';
import { blueprintOf, type TokenLookup } from '../blueprint.js';
import { type Build, type BuildStep, factoryStep } from '../build.js';
import type { Container, Token } from '../container.js';
import { type DependencyPath, extend, isCircular } from '../dependency-path.js';
import { circular, missingProvider } from '../errors.js';
import { VARIANT_TOKEN } from '../inject-variant.js';
import { refuseEmptyInstance } from './empty-configs.js';
import { PlainSupplier } from './plain.js';

type ByNameFactory = NonNullable<ReturnType<NonNullable<Container['factoryOf']>>>;

/** A container that injects by name, such as Awilix. What a class asks for shows only while it is built. */
export class ByNameSupplier extends PlainSupplier {
  override provided(path: DependencyPath, lookup: TokenLookup): BuildStep | undefined {
    const shared = super.provided(path, lookup);
    if (!shared) return undefined;
    // The plan is not cached, since a name may be registered again with another lifetime.
    this.planner.assumptions.push(() => false);
    const factory = this.container.factoryOf?.(path.token as Token);
    if (!factory) return shared;
    this.planner.sharedSteps.pop();
    if (isCircular(path)) throw circular(path);
    const call = this.call(factory, path);
    return factoryStep(path, (build) => {
      const made = call(build);
      refuseEmptyInstance(this.container, path, made);
      return made;
    });
  }

  lacking(path: DependencyPath): BuildStep | undefined {
    if (typeof path.token !== 'function' || blueprintOf(path.token as AnyClass).namesTokens) return undefined;
    const factory = this.container.factoryOf?.(path.token as Token);
    if (!factory) return undefined;
    this.planner.checkClass(path);
    const call = this.call(factory, path);
    return (build) => {
      const instance = call(build) as object;
      build.parts.push(instance);
      return instance;
    };
  }

  private call(factory: ByNameFactory, path: DependencyPath): BuildStep {
    this.planner.mayReadValue = true;
    return (build) =>
      factory(<T>(name: string | symbol, options?: { allowUnregistered?: boolean }) => {
        return this.dependency(name, path, build, options?.allowUnregistered === true) as T;
      });
  }

  private dependency(name: string | symbol, owner: DependencyPath, build: Build, optional: boolean): unknown {
    const own = this.valuePartNamed(name, owner);
    const path = extend(owner, own ?? name);
    if (own || optional || this.container.isRegistered(name, true)) {
      return this.planner.fork().token(path, { optional, multiple: false })(build);
    }
    try {
      // The container answers a few names without a registration, such as `then`.
      return this.container.resolve(name);
    } catch {
      throw missingProvider(path);
    }
  }

  private valuePartNamed(name: string | symbol, { entry, parent }: DependencyPath): unknown {
    const config = entry?.options.config;
    if (config && name === config.name.replace(/^./, (first) => first.toLowerCase())) return config;
    // Where the container has its own `config` or `variant`, a dependency of the concrete gets that one.
    if (!entry || (parent && this.container.isRegistered(name, true))) return undefined;
    if (name === 'variant') return VARIANT_TOKEN;
    return name === 'config' ? config : undefined;
  }
}
