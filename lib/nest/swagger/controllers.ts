import { KEYS } from '../../concrete/blueprint.js';
import type { AnyClass } from '../../registry/types.js';
import { handlersOf } from '../handlers.js';
import { isHandle, isSubject } from '../subject.js';
import { describeDto, withModel } from './dtos.js';
import { type Described, SWAGGER } from './metadata.js';
import { lazyModelOf } from './models.js';
import { describeParameter } from './operations.js';

type RouteArguments = Record<string, { index: number; data?: unknown; schema?: unknown }>;

// How Nest numbers `@Body()` and `@Query()` in the keys of a route's arguments.
const SOURCES: Partial<Record<string, 'body' | 'query'>> = { 3: 'body', 4: 'query' };

/** Shows Swagger the kinds that a controller names by class, directly or inside DTOs. */
export function describeController(controller: AnyClass): void {
  replaceKinds(controller);
  for (const [key, handler] of handlersOf(controller)) {
    replaceKinds(handler);
    describeArguments(controller, key, handler);
  }
}

function describeArguments(controller: AnyClass, key: string, handler: object): void {
  const types: unknown[] = Reflect.getMetadata(KEYS.types, controller.prototype, key) ?? [];
  const routeArguments: RouteArguments = Reflect.getMetadata('__routeArguments__', controller, key) ?? {};
  for (const [place, { index, data, schema }] of Object.entries(routeArguments)) {
    const source = SOURCES[place.split(':')[0] as string];
    const subject = schema ?? types[index];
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
