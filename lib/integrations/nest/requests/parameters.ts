import { MetadataScanner, type ModulesContainer } from '@nestjs/core';
import { nameOf } from '../../../support/index.js';
import { argumentsOf, controllersOf, type RouteArgument } from '../handlers.js';
import { pipesAround } from './stock-pipes.js';

/** One decorated parameter of one handler. */
export interface Parameter extends RouteArgument {
  /** The controller and the method, for messages. */
  readonly route: string;
  /** The pipes of its controller, of its handler and its own. */
  readonly pipes: readonly unknown[];
  /** Whether the controller has the handler from a base class. That class is listed with it too. */
  readonly isInherited: boolean;
}

/** The parameters of all handlers in an application, the inherited ones last. */
export function parametersOf(modules: ModulesContainer): Parameter[] {
  const scanner = new MetadataScanner();
  const parameters = [...controllersOf(modules)].flatMap((controller) =>
    scanner.getAllMethodNames(controller.prototype).flatMap((key) =>
      argumentsOf(controller, key).map((argument) => ({
        ...argument,
        route: `${nameOf(controller)}.${key}`,
        pipes: [...pipesAround(undefined, controller.prototype, key), ...(argument.pipes ?? [])],
        isInherited: !Object.hasOwn(controller.prototype, key),
      })),
    ),
  );
  return parameters.sort((a, b) => Number(a.isInherited) - Number(b.isInherited));
}
