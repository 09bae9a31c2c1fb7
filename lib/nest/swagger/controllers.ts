import type { AnyClass } from '../../registry/types.js';
import { argumentsOf, handlersOf } from '../handlers.js';
import { isHandle, isSubject } from '../subject.js';
import { describeDto, withModel } from './dtos.js';
import { type Described, SWAGGER } from './metadata.js';
import { lazyModelOf } from './models.js';
import { describeParameter } from './operations.js';

/** Shows Swagger the kinds that a controller names by class, directly or inside DTOs. */
export function describeController(controller: AnyClass): void {
  replaceKinds(controller);
  for (const [key, handler] of handlersOf(controller)) {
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
    else describeDto(subject);
  }
}

/** Puts each kind's model in place of its class, in what Swagger's decorators recorded on a controller or a handler. */
function replaceKinds(holder: object): void {
  update(SWAGGER.parameters, holder, (parameters: Described[]) =>
    parameters.map((parameter) => withModel(parameter, 'in the type')),
  );
  update(SWAGGER.responses, holder, (responses: Record<string, Described>) =>
    Object.fromEntries(Object.entries(responses).map(([status, response]) => [status, withModel(response)])),
  );
  update(SWAGGER.extraModels, holder, (models: unknown[]) => {
    models.forEach(describeDto);
    return models.map((model) => (isSubject(model) ? lazyModelOf(model) : model));
  });
}

function update<T>(key: string, holder: object, change: (recorded: T) => T): void {
  if (Reflect.hasOwnMetadata(key, holder))
    Reflect.defineMetadata(key, change(Reflect.getMetadata(key, holder)), holder);
}
