import { type Component, COMPONENTS, type Schema } from './both-sides.js';

const BY_FORMAT: Partial<Record<string, string>> = {
  'date-time': '2030-01-01T00:00:00.000Z',
  date: '2030-01-01',
  email: 'user@example.com',
  uri: 'https://example.com',
  uuid: '00000000-0000-4000-8000-000000000000',
};

/**
 * A smallest value for a schema, as a start for "Try it out". The one that Swagger UI makes up for a named `oneOf`
 * with a mapping lacks the tag, so it is always refused. `undefined` where the schema only leads back to itself.
 */
export function exampleOf(schema: Schema, components: ReadonlyMap<string, Component>, path: unknown[] = []): unknown {
  const inner = (part: Schema, via = path): unknown => exampleOf(part, components, via);
  const { $ref, example, enum: values, oneOf, anyOf, allOf } = schema as Schema & Partial<Record<string, Schema[]>>;
  if (example !== undefined) return example;
  if (values) return values[0];
  if (schema.nullable) return null;
  if (typeof $ref === 'string') {
    const named = components.get(String($ref).slice(COMPONENTS.length)) as Component;
    return path.includes($ref) ? undefined : inner(named.schema, [...path, $ref]);
  }
  if (schema.type === 'object' && !allOf) {
    const required = (schema.required ?? []) as string[];
    const fields = required.map((key) => [key, inner(schema.properties?.[key] ?? {})] as const);
    return fields.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(fields);
  }
  if (schema.type === 'array') {
    const items = Array.from({ length: Number(schema.minItems ?? 0) }, () => inner((schema.items ?? {}) as Schema));
    return items.includes(undefined) ? undefined : items;
  }
  const choices = oneOf ?? anyOf ?? allOf;
  if (!choices) return scalarExample(schema);
  for (const choice of choices) {
    const value = inner(choice);
    if (value !== undefined) return value;
  }
  return undefined;
}

function scalarExample({ type, format, minimum, maximum, exclusiveMinimum, minLength, maxLength }: Schema): unknown {
  if (type === 'boolean') return true;
  if (type === 'number' || type === 'integer') {
    return Math.min(Number(minimum ?? 0) + (exclusiveMinimum ? 1 : 0), Number(maximum ?? Infinity));
  }
  return BY_FORMAT[String(format)] ?? 'string'.padEnd(Number(minLength ?? 0), 's').slice(0, maxLength as number);
}
