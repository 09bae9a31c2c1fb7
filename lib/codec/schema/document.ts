import { isDeepStrictEqual } from 'node:util';
import { shared } from '../../registry/shared.js';
import type { AnyClass } from '../../registry/types.js';
import { rootScope } from '../decode/decoder.js';
import type { JsonSchemaOptions } from '../options.js';
import type { Shape } from '../plan/shape.js';
import { Definitions, Names } from './definitions.js';
import type { Schema } from './dialect.js';
import { shapeSchema } from './shape-schema.js';

/** A schema, and the named schemas that it refers to. */
export interface Description {
  readonly schema: Schema;
  readonly schemas: Record<string, Schema>;
  /** The class behind each name. */
  readonly classes: ReadonlyMap<string, AnyClass>;
}

/** Names for schemas that separate calls put into one OpenAPI document: unique in the process. */
export const componentNames = shared('schema names', () => new Names());

const dialects = {
  'draft-2020-12': { $schema: 'https://json-schema.org/draft/2020-12/schema' },
  'draft-07': { $schema: 'http://json-schema.org/draft-07/schema#' },
  'openapi-3.0': {},
};

/** Describes a shape. An output schema shares the input's name where the two are the same, else it is `…Output`. */
export function describeShape(shape: Shape, options: JsonSchemaOptions, prefix: string, names: Names): Description {
  const { target = 'draft-2020-12', side = 'input' } = options;
  const build = (which: typeof side, rename = (name: string): string => name): [Definitions, Schema] => {
    const definitions = new Definitions(target, which, names, (name) => prefix + rename(name));
    return [definitions, shapeSchema(shape, rootScope(options), definitions)];
  };
  const renamed = side === 'output' ? differing(build('input')[0], build('output')[0]) : new Set<string>();
  const rename = (name: string): string => (renamed.has(name) ? names.of(names, name, `${name}Output`) : name);
  const [{ byName }, schema] = build(side, rename);
  const entries = [...byName].map(([name, definition]) => [rename(name), definition] as const);
  const schemas = Object.fromEntries(entries.map(([name, definition]) => [name, definition.schema]));
  // The copy shares nothing with our tables, and no part with another.
  const copy = JSON.parse(JSON.stringify({ schema, schemas })) as Omit<Description, 'classes'>;
  return { ...copy, classes: new Map(entries.map(([name, { described }]) => [name, described])) };
}

/** A schema that stands by itself. */
export function jsonSchemaOf(shape: Shape, options: JsonSchemaOptions): Schema {
  const { target = 'draft-2020-12' } = options;
  const isOpenApi = target === 'openapi-3.0';
  const folder = target === 'draft-07' ? 'definitions' : '$defs';
  const { schema, schemas } = describeShape(
    shape,
    options,
    isOpenApi ? '#/components/schemas/' : `#/${folder}/`,
    new Names(),
  );
  return { ...dialects[target], ...schema, ...(isOpenApi ? { components: { schemas } } : { [folder]: schemas }) };
}

function differing(input: Definitions, output: Definitions): Set<string> {
  const isSame = (name: string): boolean =>
    isDeepStrictEqual(input.byName.get(name)?.schema, output.byName.get(name)?.schema);
  const found = new Set([...output.byName.keys()].filter((name) => !isSame(name)));
  // A set's iterator also visits what is added on the way.
  for (const name of found) for (const [user, { uses }] of output.byName) if (uses.has(name)) found.add(user);
  return found;
}
