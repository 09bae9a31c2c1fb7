import { type Contract, entryOf, findEntryOfClass, type KindTable, type OwnVariant } from '../registry/index.js';
import {
  type AnyFunction,
  type Class,
  type DefinitionFault,
  describe,
  type Instance,
  MatchError,
  ResolveError,
} from '../support/index.js';
import { containerStateOf } from './container-state.js';
import { type Container, containerOr } from './container.js';
import { concreteClassOf, concretePathOf, plannerFor, release, resolveAsync, resolveSync, runPlan } from './resolve.js';
import { configOwners } from './value-parts.js';

/** The part of a handle that builds concretes. The container is tsyringe's global one unless another is given. */
export interface Concretes<K, M> {
  /** The class that a value's variant names as its `concrete`. */
  concreteOf<V extends K>(value: OwnVariant<V, K, M>): Class<Contract<V>>;
  /**
   * The concrete of a value, with the value's own config and the container's providers injected.
   *
   * A container would build any class that it is asked for, so a config that nobody has filled is refused with
   * `RESOLVE_MISSING_CONFIG`. That is a config which the container constructed by itself, a new instance of a validated
   * class that lacks a required field, or a new instance of a validated subclass of the config where nothing asks for
   * the config. To tell, the check constructs the class without arguments.
   *
   * Any other class that no variant names as its `config` is an ordinary dependency: one without validators, one whose
   * fields are optional or have defaults, and one that can fill itself through injected parameters or a method.
   */
  resolve<V extends K>(value: OwnVariant<V, K, M>, container?: Container): Contract<V>;
  /**
   * Like `resolve`, and awaits the `@SetUp()` methods of what it builds, dependencies first. Concurrent calls share one
   * set-up. If it fails, what was built is disposed of, and the next call starts again.
   */
  resolveAsync<V extends K>(value: OwnVariant<V, K, M>, container?: Container): Promise<Contract<V>>;
  /**
   * Disposes of what `resolve` built for this value: the concrete, then its transient dependencies. Singletons and the
   * container's own providers are left alone. A value keeps its disposable `transient` concretes until it is released.
   */
  release<V>(value: OwnVariant<V, K, M, K>, container?: Container): Promise<void>;
  /**
   * Checks that every variant could be resolved, and throws one `ResolveError` with all faults. It builds nothing, unless
   * `buildShared` has the container build what the concretes share, which also finds the faults in their factories.
   */
  checkConcretes(container?: Container, options?: { buildShared?: boolean }): void;
  /**
   * For tests: makes one container, but not its children, build another class for one variant, with the same config and
   * scope. Returns the function that undoes it.
   */
  replaceConcrete<C extends M[keyof M]>(
    variant: C,
    replacement: Class<Contract<Instance<C>>>,
    container?: Container,
  ): () => void;
}

/** Checks the concretes and scopes of a kind. */
export function* concreteFaults(table: KindTable): Iterable<DefinitionFault> {
  for (const { name, options } of table.entries) {
    if (options.scope === 'singleton' && options.config !== undefined) {
      yield {
        code: 'CONCRETE_SINGLETON_WITH_CONFIG',
        message: `${name} has a config and the scope "singleton", so every value would get the first one's config. Remove \`scope\`, or the config.`,
      };
    }
  }
}

/** Makes the members of {@link Concretes}. */
export function createConcretes(table: KindTable): Record<keyof Concretes<object, object>, AnyFunction> {
  for (const entry of table.entries) if (entry.options.config) configOwners.set(entry.options.config, entry);
  return {
    concreteOf: (value: object) => concreteClassOf(entryOf(table, value, 'concreteOf')),
    resolve: (value: object, container?: Container) =>
      resolveSync(entryOf(table, value, 'resolve'), value, containerOr(container)),
    resolveAsync: async (value: object, container?: Container) =>
      resolveAsync(entryOf(table, value, 'resolveAsync'), value, containerOr(container)),
    async release(value: object, container?: Container) {
      entryOf(table, value, 'release');
      await release(value, containerOr(container));
    },
    checkConcretes: (container?: Container, options?: { buildShared?: boolean }) =>
      checkConcretes(table, containerOr(container), options?.buildShared === true),
    replaceConcrete: (variant: unknown, replacement: Class, container?: Container) =>
      replaceConcrete(table, variant, replacement, containerOr(container)),
  };
}

function checkConcretes(table: KindTable, container: Container, buildShared: boolean): void {
  const errors = table.entries.flatMap((entry) => {
    try {
      const planner = plannerFor(container, true);
      planner.concrete(concretePathOf(entry, container));
      if (buildShared) for (const step of planner.sharedSteps) runPlan(step, {});
      return [];
    } catch (error) {
      if (error instanceof ResolveError) return [error];
      throw error;
    }
  });
  if (!errors[0]) return;
  const lines = errors.map(({ message }) => `  - ${message.replaceAll('\n', '\n  ')}`);
  throw new ResolveError(errors[0].code, [`Not every variant of ${table.name} can be resolved.`, ...lines].join('\n'));
}

function replaceConcrete(table: KindTable, variant: unknown, replacement: Class, container: Container): () => void {
  const key = findEntryOfClass(table, variant)?.variant;
  if (!key || typeof replacement !== 'function') {
    throw new MatchError(
      'CLASS_NOT_A_VARIANT',
      `replaceConcrete was given ${describe(variant)} and ${describe(replacement)}. Give it a variant of ${table.name} and a class.`,
    );
  }
  const { replacements, plans } = containerStateOf(container);
  const before = replacements.get(key);
  replacements.set(key, { concrete: replacement });
  plans.delete(key);
  return () => {
    if (before) replacements.set(key, before);
    else replacements.delete(key);
    plans.delete(key);
  };
}
