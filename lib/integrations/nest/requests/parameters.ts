import type { ModulesContainer } from '@nestjs/core';
import { type AnyClass, findProperty, lineage, nameOf } from '../../../support/index.js';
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
  return [...controllersOf(modules)].flatMap((controller) => parametersFrom(controller, controller));
}

/** The parameters of the handlers that controllers inherit, with the pipes that they have there. */
export function inheritedParametersOf(modules: ModulesContainer): Parameter[] {
  return [...controllersOf(modules)].flatMap((controller) =>
    lineage(controller)
      .slice(1)
      .flatMap((base) => parametersFrom(base, controller)),
  );
}

function parametersFrom(owner: AnyClass, controller: AnyClass): Parameter[] {
  return methodsOf(owner)
    .filter(([key, handler]) => findProperty(controller.prototype, key)?.value === handler)
    .flatMap(([key, handler]) =>
      argumentsOf(owner, key).map((argument) => ({
        ...argument,
        route: `${nameOf(controller)}.${key}`,
        pipes: [...pipesOn(controller), ...pipesOn(handler), ...(argument.pipes ?? [])],
      })),
    );
}
