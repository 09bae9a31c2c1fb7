import { COMPONENTS, type Schema } from '../../../json/index.js';
import { readKey } from '../../../support/index.js';

const BY_FORMAT: Partial<Record<string, string>> = {
  'date-time': '2030-01-01T00:00:00.000Z',
  date: '2030-01-01',
  decimal: '1.00',
  email: 'user@example.com',
  ipv4: '192.0.2.1',
  ipv6: '2001:db8::1',
  uri: 'https://example.com',
  uuid: '00000000-0000-4000-8000-000000000000',
};

/**
 * A smallest value for a schema, as a start for "Try it out". The one that Swagger UI makes up for a named `oneOf`
 * with a mapping lacks the tag, so it is always refused. `undefined` where the schema only leads back to itself.
 */
export function exampleOf(schema: Schema, components: Record<string, Schema>, path: unknown[] = []): unknown {
  const inner = (part: Schema, via = path): unknown => exampleOf(part, components, via);
  const { $ref, example, enum: values, oneOf, anyOf, allOf } = schema as Schema & Partial<Record<string, Schema[]>>;
  if (example !== undefined) return example;
  if (values) return values[0];
  if (schema.nullable) return null;
  if (typeof $ref === 'string') {
    const named = readKey(components, String($ref).slice(COMPONENTS.length)) as Schema | undefined;
    return !named || path.includes($ref) ? undefined : inner(named, [...path, $ref]);
  }
  if (schema.type === 'object' && !allOf && !oneOf) {
    const required = (schema.required ?? []) as string[];
    const fields = required.map(
      (key) => [key, inner((readKey((schema.properties ?? {}) as Schema, key) ?? {}) as Schema)] as const,
    );
    return fields.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(fields);
  }
  if (schema.type === 'array') {
    const items = Array.from({ length: Number(schema.minItems ?? 0) }, () => inner((schema.items ?? {}) as Schema));
    return items.includes(undefined) ? undefined : items;
  }
  const choices = oneOf ?? anyOf ?? allOf;
  if (!choices || schema.type === 'number' || schema.type === 'integer') return scalarExample(schema);
  for (const choice of choices) {
    const value = inner(choice);
    if (value !== undefined) return value;
  }
  return undefined;
}

function scalarExample({ type, format, minimum, maximum, not, minLength, maxLength }: Schema): unknown {
  if (type === 'boolean') return true;
  if (type === 'number' || type === 'integer') {
    const [least, most] = [Number(minimum ?? -Infinity), Number(maximum ?? Infinity)];
    const refused = ((not as Schema | undefined)?.enum ?? []) as unknown[];
    const candidates = [Number(minimum ?? 0), least + 1, most, most - 1, 1];
    return candidates.find((it) => Number.isFinite(it) && it >= least && it <= most && !refused.includes(it)) ?? 0;
  }
  return BY_FORMAT[String(format)] ?? 'string'.padEnd(Number(minLength ?? 0), 's').slice(0, maxLength as number);
}
