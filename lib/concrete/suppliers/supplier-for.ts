import type { Supplier } from '../build.js';
import type { Container } from '../container.js';
import { Planner } from '../planner.js';
import { ByNameSupplier } from './by-name.js';
import { InversifySupplier } from './inversify.js';
import { PlainSupplier } from './plain.js';
import { isTsyringe } from './tsyringe-internals.js';
import { TsyringeSupplier } from './tsyringe.js';

/** A planner that takes dependencies from a container, and knows as much of it as the container can tell. */
export function plannerFor(container: Container, canWait: boolean): Planner {
  return new Planner((planner): Supplier => {
    if (isTsyringe(container)) return new TsyringeSupplier(container, planner);
    if (container.childWith) return new InversifySupplier(container, planner);
    return container.factoryOf ? new ByNameSupplier(container, planner) : new PlainSupplier(container, planner);
  }, canWait);
}
