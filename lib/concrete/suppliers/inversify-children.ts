// Inversify builds a parent's singleton with the bindings of whichever child asks first, and then gives it to all.

import type { AnyClass } from '../../support/index.js';
import type { DependencyPath } from '../dependency-path.js';
import { singletonOfAnotherChild } from '../errors.js';
import {
  bindingsOf,
  type Inversify,
  isOffered,
  type PlannedBinding,
  type PlannedService,
  servicesOf,
} from './inversify-plans.js';

/** One binding that a singleton was built with. */
interface BindingUsed {
  readonly service: Pick<PlannedService, 'serviceIdentifier' | 'name' | 'tags'>;
  readonly id: number;
}

/** By class: its singleton's binding, the container that first fetched it, and what that container built it with. */
const firstFetches = new WeakMap<AnyClass, { id: number; by: WeakSet<object>; used: BindingUsed[] }>();

/** Notes what the singletons in a plan are built with, unless they were fetched before. */
export function noteSingletons(
  binding: PlannedBinding,
  container: object,
  isIgnored: (token: unknown) => boolean,
): void {
  const { implementationType: target, scope, id } = binding;
  if (target && scope === 'Singleton') {
    if (firstFetches.get(target)?.id === id) return;
    const used = bindingsUsedBy(binding).filter(({ service }) => !isIgnored(service.serviceIdentifier));
    firstFetches.set(target, { id, by: new WeakSet([container]), used });
  }
  for (const inner of servicesOf(binding).flatMap(bindingsOf)) noteSingletons(inner, container, isIgnored);
}

/** Throws where a singleton was built with a binding that neither this container nor one of its parents has. */
export function refuseOtherChild(
  binding: PlannedBinding,
  container: object,
  inversify: Inversify,
  path: DependencyPath,
): void {
  const first = binding.implementationType && firstFetches.get(binding.implementationType);
  if (first?.id !== binding.id || first.by.has(container)) return;
  const own = new Set(bindingsUsedBy(binding).map(({ id }) => id));
  const foreign = first.used.find(({ id, service }) => !own.has(id) && !isOffered(id, service, inversify));
  if (foreign) throw singletonOfAnotherChild(path, foreign.service.serviceIdentifier);
}

function bindingsUsedBy(binding: PlannedBinding): BindingUsed[] {
  return servicesOf(binding).flatMap(({ serviceIdentifier, name, tags, ...answer }) =>
    bindingsOf(answer).flatMap((inner) => [
      { service: { serviceIdentifier, name, tags }, id: inner.id },
      ...bindingsUsedBy(inner),
    ]),
  );
}
