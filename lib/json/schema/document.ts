import type { Shape } from '../../model/index.js';
import type { AnyClass } from '../../support/index.js';
import { rootConfig } from '../decode/decoder.js';
import type { JsonSchemaOptions } from '../options.js';
import { Definition, View } from './definitions.js';
import type { Schema } from './dialect.js';
import { Catalogue } from './names.js';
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
export function viewOf(options: JsonSchemaOptions): View {
  return new View(options.target ?? 'draft-2020-12', options.side ?? 'input', rootConfig(options));
}

/** Names all that a schema refers to, and gives it as plain data that shares nothing with our tables. */
export function print(root: Schema, { target, api }: View, prefix: string, catalogue: Catalogue): Description {
  const schemas = new Map<string, Schema>();
  const classes = new Map<string, AnyClass>();

  function addressOf(definition: Definition): string {
    const name = catalogue.nameOf(definition);
    if (!classes.has(name)) {
      classes.set(name, definition.topic.described);
      // The first entry keeps its place before those that it refers to.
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
        const held = this[key];
        return held instanceof Definition ? addressOf(held) : (value as unknown);
      },
    );
    return JSON.parse(text) as Schema;
  }

  const schema = copy(root);
  return { schema, schemas: Object.fromEntries(schemas), classes };
}

/** A schema that stands by itself. */
export function jsonSchemaOf(shape: Shape, options: JsonSchemaOptions): Schema {
  const view = viewOf(options);
  const isOpenApi = view.target === 'openapi-3.0';
  const folder = view.target === 'draft-07' ? 'definitions' : '$defs';
  const prefix = isOpenApi ? COMPONENTS : `#/${folder}/`;
  const { schema, schemas } = print(shapeSchema(shape, view), view, prefix, new Catalogue());
  return { ...dialects[view.target], ...schema, ...(isOpenApi ? { components: { schemas } } : { [folder]: schemas }) };
}
