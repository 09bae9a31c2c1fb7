import type { Shape } from '../../model/index.js';
import type { AnyClass } from '../../support/index.js';
import { rootConfig } from '../decode/decoder.js';
import type { JsonSchemaOptions } from '../options.js';
import { type ApiHooks, Definition, type Side, View } from './definitions.js';
import { anyOf, orNull, type Schema } from './dialect.js';
import { components, SchemaCatalog } from './names.js';
import { openFreeObjects, withoutExclusiveBounds } from './openapi-forms.js';
import { shapeSchema } from './shape-schema.js';

/** A schema, and the named schemas that it refers to. */
export interface Description {
  readonly schema: Schema;
  readonly schemas: Record<string, Schema>;
  /** The class behind each name. */
  readonly classes: ReadonlyMap<string, AnyClass>;
}

/** Where an OpenAPI document keeps its named schemas. */
export const COMPONENTS = '#/components/schemas/';

const dialects = {
  'draft-2020-12': { $schema: 'https://json-schema.org/draft/2020-12/schema' },
  'draft-07': { $schema: 'http://json-schema.org/draft-07/schema#' },
  'openapi-3.0': {},
};

/** The view that a call's options ask for. */
function viewOf(options: JsonSchemaOptions): View {
  return new View(options.target ?? 'draft-2020-12', options.side ?? 'input', rootConfig(options));
}

/** Names each definition that a schema refers to, and gives them all as plain data that the caller may change. */
function print(root: Schema, { target, api }: View, prefix: string, catalog: SchemaCatalog): Description {
  const schemas = new Map<string, Schema>();
  const classes = new Map<string, AnyClass>();

  function addressOf(definition: Definition): string {
    const name = catalog.nameOf(definition);
    if (!classes.has(name)) {
      classes.set(name, definition.subject.described);
      // Set twice, so that a definition is listed before those that it refers to.
      schemas.set(name, {}).set(name, copy(definition.schema));
    }
    return prefix + name;
  }

  function copy(schema: Schema): Schema {
    const inDialect = target === 'openapi-3.0' ? openFreeObjects(schema) : schema;
    // An application may label its document 3.1, and older versions of Nest then leave the schemas as they are.
    const text = JSON.stringify(
      api ? withoutExclusiveBounds(inDialect) : inDialect,
      function (this: Schema, key, value) {
        const original = this[key];
        return original instanceof Definition ? addressOf(original) : (value as unknown);
      },
    );
    return JSON.parse(text) as Schema;
  }

  const schema = copy(root);
  return { schema, schemas: Object.fromEntries(schemas), classes };
}

/** A complete schema document, with its definitions. */
export function jsonSchemaOf(shape: Shape, options: JsonSchemaOptions): Schema {
  const view = viewOf(options);
  const isOpenApi = view.target === 'openapi-3.0';
  const folder = view.target === 'draft-07' ? 'definitions' : '$defs';
  const prefix = isOpenApi ? COMPONENTS : `#/${folder}/`;
  const { schema, schemas } = print(shapeSchema(shape, view), view, prefix, new SchemaCatalog());
  return { ...dialects[view.target], ...schema, ...(isOpenApi ? { components: { schemas } } : { [folder]: schemas }) };
}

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
