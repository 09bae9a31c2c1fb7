import { PARAMTYPES_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum.js';
import { DiscoveryService, type ModulesContainer } from '@nestjs/core';
import { type AnyClass, lineage } from '../../support/index.js';

/** What `@WebSocketGateway` records. It is copied, since @nestjs/websockets may not be installed. */
const GATEWAY_METADATA = 'websockets:is_gateway';

/** The controllers of an application, and their base classes. */
export function controllersOf(modules: ModulesContainer): Set<AnyClass> {
  return lineagesOf(new DiscoveryService(modules).getControllers());
}

/** Nest's record of each provider in an application. */
export function providersOf(
  modules: ModulesContainer,
): { name: unknown; metatype: object | null; instance: unknown }[] {
  return new DiscoveryService(modules).getProviders();
}

/** The WebSocket gateways of an application, and their base classes. */
export function gatewaysOf(modules: ModulesContainer): Set<AnyClass> {
  const gateways = providersOf(modules).filter(
    ({ metatype }) => metatype && Reflect.hasMetadata(GATEWAY_METADATA, metatype),
  );
  return lineagesOf(gateways);
}

function lineagesOf(wrappers: readonly { metatype: unknown }[]): Set<AnyClass> {
  return new Set(wrappers.flatMap(({ metatype }) => lineage(metatype as AnyClass)));
}

/** The methods that a class itself declares, with their names. */
export function methodsOf({ prototype }: AnyClass): [string, object][] {
  const methods: [string, object][] = [];
  for (const key of Object.getOwnPropertyNames(prototype)) {
    const value: unknown = Object.getOwnPropertyDescriptor(prototype, key)?.value;
    if (typeof value === 'function' && key !== 'constructor') methods.push([key, value]);
  }
  return methods;
}

/** A parameter of a handler, as one of Nest's decorators recorded it. */
export interface RouteArgument {
  /** Where it is from, if that is `@Body()`, `@Payload()` or `@Query()`. */
  readonly source: 'body' | 'query' | undefined;
  /** Its emitted type. */
  readonly type: unknown;
  /** Its key in Nest's metadata: the parameter type and the index, as in `3:0`. */
  readonly metadataKey: string;
  readonly data?: unknown;
  readonly schema?: unknown;
  readonly pipes?: readonly unknown[];
}

// Nest records `@Payload()` and GraphQL's `@Args()` under the same parameter type as `@Body()`.
const SOURCES: Partial<Record<string, RouteArgument['source']>> = {
  [RouteParamtypes.BODY]: 'body',
  [RouteParamtypes.QUERY]: 'query',
};

type RouteArgsMetadata = Record<string, { index: number } & Pick<RouteArgument, 'data' | 'schema' | 'pipes'>>;

/** The decorated parameters of a handler. */
export function argumentsOf(controller: AnyClass, key: string): RouteArgument[] {
  const types: unknown[] = Reflect.getMetadata(PARAMTYPES_METADATA, controller.prototype, key) ?? [];
  const recorded: RouteArgsMetadata = Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, key) ?? {};
  return Object.entries(recorded).map(([metadataKey, argument]) => ({
    pipes: argument.pipes,
    schema: argument.schema,
    // `markNamedArguments` may have boxed it.
    data: argument.data instanceof String ? String(argument.data) : argument.data,
    metadataKey,
    source: SOURCES[metadataKey.split(':')[0] as string],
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
  const recorded: RouteArgsMetadata = Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, key) ?? {};
  for (const argument of chosen) Object.assign(recorded[argument.metadataKey] as object, change(argument));
}
