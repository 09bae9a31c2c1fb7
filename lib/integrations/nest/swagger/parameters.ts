import { SWAGGER, type SwaggerRecord } from './metadata.js';

/** The parameters of a handler or a controller. */
interface Parameters {
  readonly recorded: readonly SwaggerRecord[];
  /** Each gives the keys of a query string, once Swagger asks. */
  readonly queries: readonly (() => SwaggerRecord[])[];
}

const lazyLists = new WeakMap<object, Parameters>();

/** What Swagger's decorators and ours have said about the parameters of a handler or a controller. */
export function apiParametersOf(holder: object): Parameters {
  const list: SwaggerRecord[] = Reflect.getOwnMetadata(SWAGGER.parameters, holder) ?? [];
  return lazyLists.get(list) ?? { recorded: list, queries: [] };
}

/** Replaces some of what {@link apiParametersOf} gives. */
export function changeParameters(holder: object, change: Partial<Parameters>): void {
  const parameters = { ...apiParametersOf(holder), ...change };
  const list = parameters.queries.length > 0 ? lazyList(parameters) : parameters.recorded;
  Reflect.defineMetadata(SWAGGER.parameters, list, holder);
}

/** Swagger takes no function for this list, and an application without Swagger must not build it. */
function lazyList(parameters: Parameters): SwaggerRecord[] {
  const target: SwaggerRecord[] = [];
  let isFilled = false;
  const filled = (): SwaggerRecord[] => {
    if (!isFilled) target.push(...merged(parameters));
    isFilled = true;
    return target;
  };
  const list = new Proxy(target, {
    get: (_, key) => Reflect.get(filled(), key) as unknown,
    has: (_, key) => key in filled(),
  });
  lazyLists.set(list, parameters);
  return list;
}

/** A key that `@ApiQuery` names is described by that. */
function merged({ recorded, queries }: Parameters): SwaggerRecord[] {
  const keys = new Map(queries.flatMap((query) => query()).map((key) => [key.name, key]));
  for (const { in: place, name } of recorded) if (place === 'query') keys.delete(name);
  return [...recorded, ...keys.values()];
}
