import { openApiSchemasOf } from '../../codec/for-adapters.js';
import type { AnyClass } from '../../registry/types.js';
import type { Subject } from '../subject.js';

/** An OpenAPI 3.0 schema. */
export interface Schema {
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly anyOf?: readonly Schema[];
  readonly [keyword: string]: unknown;
}

/** One entry of `components.schemas`. */
export interface Component {
  readonly schema: Schema;
  readonly described: AnyClass;
}

/** Where a document keeps its named schemas. */
export const COMPONENTS = '#/components/schemas/';

/**
 * The named schemas of a kind, and the name of its own. One schema serves requests and responses: what only one of
 * them has is marked `writeOnly` or `readOnly`.
 */
export function componentsOf(subject: Subject): { name: string; components: Map<string, Component> } {
  const [input, output] = [openApiSchemasOf(subject, 'input'), openApiSchemasOf(subject, 'output')];
  const components = new Map<string, Component>();
  for (const [name, described] of input.classes)
    components.set(name, { schema: input.schemas[name] as Schema, described });

  const inputName = (name: string): string => (input.classes.has(name) ? name : name.replace(/Output\d*$/, ''));
  const repoint = (key: string, value: unknown): unknown =>
    key === '$ref' && typeof value === 'string' ? COMPONENTS + inputName(value.slice(COMPONENTS.length)) : value;
  for (const [outputName, described] of output.classes) {
    const sent = JSON.parse(JSON.stringify(output.schemas[outputName], repoint)) as Schema;
    const taken = components.get(inputName(outputName))?.schema;
    components.set(inputName(outputName), { schema: taken ? merge(taken, sent) : repointMapping(sent), described });
  }
  return { name: input.name, components };

  function repointMapping(schema: Schema): Schema {
    const { discriminator } = schema as { discriminator?: { mapping: Record<string, string> } };
    if (!discriminator) return schema;
    const mapping = Object.entries(discriminator.mapping).map(([tag, target]) => [tag, repoint('$ref', target)]);
    return { ...schema, discriminator: { ...discriminator, mapping: Object.fromEntries(mapping) } };
  }
}

/** A schema with more keywords. OpenAPI 3.0 ignores those that stand beside a `$ref`. */
export function annotate(schema: Schema, keywords: Schema): Schema {
  return '$ref' in schema ? { allOf: [schema], ...keywords } : { ...schema, ...keywords };
}

function merge(taken: Schema, sent: Schema): Schema {
  if (taken.readOnly) return annotate(sent, { readOnly: true });
  if (taken.anyOf) return { ...taken, anyOf: taken.anyOf.map((part, at) => merge(part, sent.anyOf?.[at] ?? part)) };
  if (!taken.properties || !sent.properties) return taken;
  const properties = new Map<string, Schema>();
  for (const [key, schema] of Object.entries(taken.properties)) {
    if (!schema.readOnly) properties.set(key, annotate(schema, { writeOnly: true }));
  }
  for (const [key, schema] of Object.entries(sent.properties)) {
    const isTaken = Object.hasOwn(taken.properties, key);
    properties.set(
      key,
      isTaken ? merge(taken.properties[key] as Schema, schema) : annotate(schema, { readOnly: true }),
    );
  }
  return { ...taken, properties: Object.fromEntries(properties) };
}
