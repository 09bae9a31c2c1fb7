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
  /** Its key among the handler's records. */
  readonly place: string;
  readonly data?: unknown;
  readonly schema?: unknown;
  readonly pipes?: readonly unknown[];
}

// How Nest numbers them in the keys of a route's arguments.
const SOURCES: Partial<Record<string, RouteArgument['source']>> = { 3: 'body', 4: 'query' };

const ARGUMENTS = '__routeArguments__';

type Records = Record<string, { index: number; data?: unknown }>;

/** The decorated parameters of a handler. */
export function argumentsOf(controller: AnyClass, key: string): RouteArgument[] {
  const types: unknown[] = Reflect.getMetadata('design:paramtypes', controller.prototype, key) ?? [];
  const recorded: Records = Reflect.getMetadata(ARGUMENTS, controller, key) ?? {};
  return Object.entries(recorded).map(([place, argument]) => ({
    ...argument,
    // See `markNamedArguments`.
    data: argument.data instanceof String ? String(argument.data) : argument.data,
    place,
    source: SOURCES[place.split(':')[0] as string],
    type: types[argument.index],
  }));
}

/** Changes what Nest has recorded about some parameters of a handler. */
export function updateArguments(
  controller: AnyClass,
  key: string,
  chosen: readonly RouteArgument[],
  change: (argument: RouteArgument) => Pick<RouteArgument, 'data' | 'schema'>,
): void {
  const recorded: Records = Reflect.getMetadata(ARGUMENTS, controller, key) ?? {};
  for (const argument of chosen) Object.assign(recorded[argument.place] as object, change(argument));
}
