import { type DependencyPath, nameOfToken } from '../dependency-path.js';
import { unsupported } from '../problems.js';
import { bindingsOf, type Inversify, isOffered, type PlannedBinding, servicesOf } from './inversify-plans.js';

/**
 * Throws where Inversify would give a class a binding that it has chosen by the parent. A class that is built here asks
 * for each token with no parent, and would get another binding or none.
 */
export function refuseParentConstraints(binding: PlannedBinding, inversify: Inversify, path: DependencyPath): void {
  for (const service of servicesOf(binding)) {
    if (bindingsOf(service).every(({ id }) => isOffered(id, service, inversify))) continue;
    const what = `takes ${nameOfToken(service.serviceIdentifier)} from a binding with a constraint on its parent`;
    throw unsupported(path, what, 'Choose the binding with @named or @tagged.');
  }
}
