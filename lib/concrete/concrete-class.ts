import { loadIfLazy, type VariantEntry } from '../registry/index.js';
import { type Class, importCycle, nameOf, ResolveError } from '../support/index.js';
import { nameOfVariant } from './dependency-path.js';

/** The class that a variant names as its `concrete`. */
export function concreteClassOf(entry: VariantEntry): Class<unknown> {
  const { concrete } = entry.options;
  if (concrete === undefined) {
    throw new ResolveError(
      'RESOLVE_NO_CONCRETE',
      `${nameOfVariant(entry)} has no concrete. Write @Variant(${nameOf(entry.kind)}, { concrete: TheClass }).`,
    );
  }
  const loaded = loadIfLazy(concrete);
  if (typeof loaded === 'function') return loaded;
  const { code, message } = importCycle(
    `The lazy concrete of ${nameOfVariant(entry)}`,
    'Resolve it once all files have loaded, not at the top level of one.',
  );
  throw new ResolveError(code, message);
}
