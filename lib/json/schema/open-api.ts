import type { Shape } from '../../model/index.js';
import { rootConfig } from '../decode/decoder.js';
import type { JsonSchemaOptions } from '../options.js';
import { type ApiHooks, type Side, View } from './definitions.js';
import { anyOf, orNull } from './dialect.js';
import { COMPONENTS, type Description, print, viewOf } from './document.js';
import { components } from './names.js';
import { shapeSchema } from './shape-schema.js';

/** The OpenAPI 3.0 schemas of a shape on one side, under names that are unique in the process. */
export function componentsOf(shape: Shape, options: JsonSchemaOptions): Description {
  const view = viewOf({ ...options, target: 'openapi-3.0' });
  return print(shapeSchema(shape, view), view, COMPONENTS, components);
}

/**
 * Like {@link componentsOf}, for an API's document: there a response shares the request's schemas wherever they hold
 * for it. Given several sides, it describes what fits any of them.
 */
export function apiComponentsOf(shape: Shape, sides: readonly Side[], api: ApiHooks, nullable = false): Description {
  const view = new View('openapi-3.0', 'input', rootConfig({}), api);
  const choices = sides.map((side) => shapeSchema(shape, view.on(side)));
  const printed = choices.map((choice) => JSON.stringify(print(choice, view, COMPONENTS, components).schema));
  const schema = anyOf(choices.filter((_, at) => printed.indexOf(printed[at] as string) === at));
  return print(nullable ? orNull(schema, view.target) : schema, view, COMPONENTS, components);
}
