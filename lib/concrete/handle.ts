import type { Contract } from '../registry/contract.js';
import { MatchError, ResolveError } from '../registry/errors.js';
import type { Fault } from '../registry/faults.js';
import { entryOf, findEntryOfClass } from '../registry/lookup.js';
import type { KindTable } from '../registry/table.js';
import type { AnyFunction, Class, Instance } from '../registry/types.js';
import { describe } from '../registry/wording.js';
import { concreteClassOf } from './concrete-class.js';
import type { Container } from './container.js';
import { containerOr } from './container-argument.js';
import { holdingsOf } from './holdings.js';
import { Planner } from './planner.js';
import { release, resolveLater, resolveNow, rootOf } from './resolve.js';
import { configOwners } from './value-parts.js';

/** The part of a handle that builds concretes. The container is tsyringe's global one unless another is given. */
export interface Concretes<K, M> {
  /** The class that a value's variant names as its `concrete`. */
  concreteOf<V extends K>(value: V): Class<Contract<V>>;
  /** The concrete of a value, with the value's own config and the container's providers injected. */
  resolve<V extends K>(value: V, container?: Container): Contract<V>;
  /** Like `resolve`, and awaits the `@SetUp()` methods of what it builds. */
  resolveAsync<V extends K>(value: V, container?: Container): Promise<Contract<V>>;
  /** Disposes of what `resolve` built for this value. Singletons and the container's own providers are left alone. */
  release(value: K, container?: Container): Promise<void>;
  /** Checks that every variant could be resolved, and builds nothing. Throws one `ResolveError` with all faults. */
  checkConcretes(container?: Container): void;
  /** For tests: makes one container build another class for one variant. Returns the function that undoes it. */
  replaceConcrete<C extends M[keyof M]>(
    variant: C,
    replacement: Class<Contract<Instance<C>>>,
    container?: Container,
  ): () => void;
}

/** Checks the concretes and scopes of a kind. */
export function* concreteFaults(table: KindTable): Iterable<Fault> {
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
      resolveNow(entryOf(table, value, 'resolve'), value, containerOr(container)),
    resolveAsync: async (value: object, container?: Container) =>
      resolveLater(entryOf(table, value, 'resolveAsync'), value, containerOr(container)),
    async release(value: object, container?: Container) {
      entryOf(table, value, 'release');
      await release(value, containerOr(container));
    },
    checkConcretes: (container?: Container) => check(table, containerOr(container)),
    replaceConcrete: (variant: unknown, replacement: Class, container?: Container) =>
      replace(table, variant, replacement, containerOr(container)),
  };
}

function check(table: KindTable, container: Container): void {
  const errors = table.entries.flatMap((entry) => {
    try {
      new Planner(container, true).token(rootOf(entry, holdingsOf(container)));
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

function replace(table: KindTable, variant: unknown, replacement: Class, container: Container): () => void {
  const key = findEntryOfClass(table, variant)?.variant;
  if (!key || typeof replacement !== 'function') {
    throw new MatchError(
      'CLASS_NOT_A_VARIANT',
      `replaceConcrete was given ${describe(variant)} and ${describe(replacement)}. Give it a variant of ${table.name} and a class.`,
    );
  }
  const { replacements, held, plans } = holdingsOf(container);
  const before = { replacement: replacements.get(key), singleton: held.get(key) ?? [] };
  replacements.set(key, replacement);
  held.delete(key);
  plans.delete(key);
  return () => {
    if (before.replacement) replacements.set(key, before.replacement);
    else replacements.delete(key);
    held.set(key, before.singleton);
    plans.delete(key);
  };
}
