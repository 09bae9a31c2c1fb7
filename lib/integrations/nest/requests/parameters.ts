import type { ModulesContainer } from '@nestjs/core';
import { nameOf } from '../../../support/index.js';
import { argumentsOf, controllersOf, methodsOf, type RouteArgument } from '../handlers.js';
import { pipesOn } from './stock-pipes.js';

/** One decorated parameter of one handler. */
export interface Parameter extends RouteArgument {
  /** The controller and the method, for messages. */
  readonly route: string;
  /** The pipes of its controller, of its handler and its own. */
  readonly pipes: readonly unknown[];
}

/** The parameters of all handlers in an application. */
export function parametersOf(modules: ModulesContainer): Parameter[] {
  return [...controllersOf(modules)].flatMap((controller) =>
    methodsOf(controller).flatMap(([key, handler]) =>
      argumentsOf(controller, key).map((argument) => ({
        ...argument,
        route: `${nameOf(controller)}.${key}`,
        pipes: [...pipesOn(controller), ...pipesOn(handler), ...(argument.pipes ?? [])],
      })),
    ),
  );
}
