import { ResolveError } from '../registry/errors.js';
import { importCycle } from '../registry/faults.js';
import { force } from '../registry/lazy.js';
import type { VariantEntry } from '../registry/table.js';
import type { Class } from '../registry/types.js';
import { nameOf } from '../registry/wording.js';
import { nameOfVariant } from './trail.js';

/** The class that a variant names as its `concrete`. */
export function concreteClassOf(entry: VariantEntry): Class<unknown> {
  const { concrete } = entry.options;
  if (concrete === undefined) {
    throw new ResolveError(
      'RESOLVE_NO_CONCRETE',
      `${nameOfVariant(entry)} has no concrete. Write @Variant(${nameOf(entry.kind)}, { concrete: TheClass }).`,
    );
  }
  const loaded = force(concrete);
  if (typeof loaded === 'function') return loaded;
  const { code, message } = importCycle(
    `The lazy concrete of ${nameOfVariant(entry)}`,
    'Resolve it once all files have loaded, not at the top level of one.',
  );
  throw new ResolveError(code, message);
}
