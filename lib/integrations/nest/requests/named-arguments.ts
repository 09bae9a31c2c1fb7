import type { ModulesContainer } from '@nestjs/core';
import { type AnyClass, lineage, shared } from '../../../support/index.js';
import { argumentsOf, methodsOf, providersOf, updateArguments } from '../handlers.js';
import { isDecoded } from '../subject.js';

// Nest gives a pipe the same metadata for `@Args('filter')` as for `@Body('filter')`. A missing key of a body must be
// refused, but a missing GraphQL argument is nullable and so is fine. To tell them apart, an argument's name is replaced
// by a `String` object, which reads like the name and can be looked up in a `WeakSet`.

const names = shared('nest argument names', () => new WeakSet<object>());

/** What `@Query`, `@Mutation`, `@Subscription` and `@ResolveField` record on a method. */
const RESOLVER_KEYS = ['graphql:resolver_type', 'graphql:resolve_property'];

/** Whether a parameter's `data` is the name of a GraphQL argument that `KindPipe` decodes. */
export function isNamedArgument(data: unknown): boolean {
  return names.has(data as object);
}

/** Marks the GraphQL arguments of an application that `KindPipe` decodes. */
export function markNamedArguments(modules: ModulesContainer): void {
  const classes = providersOf(modules).flatMap(({ metatype }) => lineage(metatype as AnyClass));
  for (const owner of new Set(classes)) {
    for (const [key, method] of methodsOf(owner)) {
      if (!RESOLVER_KEYS.some((marker) => Reflect.hasMetadata(marker, method))) continue;
      const decoded = argumentsOf(owner, key).filter(({ source, type }) => source === 'body' && isDecoded(type));
      updateArguments(owner, key, decoded, ({ data }) => (typeof data === 'string' ? { data: boxed(data) } : {}));
    }
  }
}

function boxed(name: string): object {
  const box = Object(name) as object;
  names.add(box);
  return box;
}
