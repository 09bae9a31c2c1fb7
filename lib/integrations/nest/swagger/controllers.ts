import type { AnyClass } from '../../../support/index.js';
import { argumentsOf, methodsOf } from '../handlers.js';
import { isHandle, isSubject } from '../subject.js';
import { describeDto, withStandIn } from './dtos.js';
import { type Described, SWAGGER } from './metadata.js';
import { describeParameter } from './operations.js';
import { standInFor } from './stand-ins.js';

/** Shows Swagger the kinds that a controller names by class, directly or inside DTOs. */
export function describeController(controller: AnyClass): void {
  replaceKinds(controller);
  for (const [key, handler] of methodsOf(controller)) {
    replaceKinds(handler);
    describeArguments(controller, key, handler);
  }
}

function describeArguments(controller: AnyClass, key: string, handler: object): void {
  for (const { source, type, data, schema } of argumentsOf(controller, key)) {
    const subject = schema ?? type;
    if (!source || data) continue;
    if (isSubject(subject) || (source === 'body' && isHandle(subject)))
      describeParameter(handler, { subject, source, as: undefined });
    else describeDto(subject, 'input');
  }
}

/** Puts each kind's stand-in in place of its class, in what Swagger's decorators recorded on a controller or a handler. */
function replaceKinds(holder: object): void {
  update(SWAGGER.parameters, holder, (parameters: Described[]) =>
    parameters.map((parameter) => withStandIn(parameter, 'input')),
  );
  update(SWAGGER.responses, holder, (responses: Record<string, Described>) =>
    Object.fromEntries(
      Object.entries(responses).map(([status, response]) => [status, withStandIn(response, 'output')]),
    ),
  );
  update(SWAGGER.extraModels, holder, (models: unknown[]) => {
    // Nothing says where these are used.
    for (const model of models) for (const side of ['input', 'output'] as const) describeDto(model, side);
    return models.map((model) => (isSubject(model) ? standInFor(model, 'input') : model));
  });
}

function update<T>(key: string, holder: object, change: (recorded: T) => T): void {
  if (Reflect.hasOwnMetadata(key, holder))
    Reflect.defineMetadata(key, change(Reflect.getMetadata(key, holder)), holder);
}
