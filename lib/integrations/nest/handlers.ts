import type { ModulesContainer } from '@nestjs/core';
import { type AnyClass, lineage } from '../../support/index.js';

/** The controllers of an application, and their base classes. */
export function controllersOf(modules: ModulesContainer): Set<AnyClass> {
  return classesOf([...modules.values()].flatMap((module) => [...module.controllers.values()]));
}

/** Nest's record of each provider in an application. */
export function providersOf(
  modules: ModulesContainer,
): { name: unknown; metatype: object | null; instance: unknown }[] {
  return [...modules.values()].flatMap((module) => [...module.providers.values()]);
}

/** The WebSocket gateways of an application, and their base classes. */
export function gatewaysOf(modules: ModulesContainer): Set<AnyClass> {
  const gateways = providersOf(modules).filter(
    ({ metatype }) => metatype && Reflect.hasMetadata('websockets:is_gateway', metatype),
  );
  return classesOf(gateways);
}

function classesOf(wrappers: readonly { metatype: unknown }[]): Set<AnyClass> {
  return new Set(wrappers.flatMap(({ metatype }) => lineage(metatype as AnyClass)));
}

/** The methods that a class itself declares, with their names. */
export function methodsOf({ prototype }: AnyClass): [string, object][] {
  return Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([key, { value }]) => typeof value === 'function' && key !== 'constructor')
    .map(([key, { value }]) => [key, value]);
}

/** A parameter of a handler, as one of Nest's decorators recorded it. */
export interface RouteArgument {
  /** Where it is from, if that is `@Body()`, `@Payload()` or `@Query()`. */
  readonly source: 'body' | 'query' | undefined;
  /** Its emitted type. */
  readonly type: unknown;
  readonly data?: unknown;
  readonly schema?: unknown;
  readonly pipes?: readonly unknown[];
}

// How Nest numbers them in the keys of a route's arguments.
const SOURCES: Partial<Record<string, RouteArgument['source']>> = { 3: 'body', 4: 'query' };

/** The decorated parameters of a handler. */
export function argumentsOf(controller: AnyClass, key: string): RouteArgument[] {
  const types: unknown[] = Reflect.getMetadata('design:paramtypes', controller.prototype, key) ?? [];
  const recorded: Record<string, { index: number }> = Reflect.getMetadata('__routeArguments__', controller, key) ?? {};
  return Object.entries(recorded).map(([place, argument]) => ({
    ...argument,
    source: SOURCES[place.split(':')[0] as string],
    type: types[argument.index],
  }));
}
