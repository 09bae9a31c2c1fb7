import type { JsonSchemaOptions } from '../options.js';

/** A JSON Schema. */
export type Schema = Record<string, unknown>;

/** A version of JSON Schema. */
export type Target = NonNullable<JsonSchemaOptions['target']>;

/** The schema that nothing fits. OpenAPI 3.0 has no `false`. */
export const NOTHING: Schema = { not: {} };

/** The schema of `null` alone. */
export function onlyNull(target: Target): Schema {
  return target === 'openapi-3.0' ? { type: 'object', nullable: true, enum: [null] } : { type: 'null' };
}

/** The schema of some constants. Those that JSON cannot hold are left out. */
export function oneOfValues(values: readonly unknown[], target: Target): Schema {
  const isJson = (value: unknown): boolean =>
    value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  const choices = [...new Set(values.filter(isJson))];
  const [first, ...others] = choices;
  if (first === undefined) return NOTHING;
  const type = first !== null && others.every((other) => typeof other === typeof first) ? { type: typeof first } : {};
  return others.length === 0 && target !== 'openapi-3.0' ? { ...type, const: first } : { ...type, enum: choices };
}

/** A schema that also takes `null`. */
export function orNull(schema: Schema, target: Target): Schema {
  if (Object.keys(schema).length === 0) return schema;
  const isSimple = schema.type && !['enum', 'const', 'not', 'allOf', 'anyOf'].some((keyword) => keyword in schema);
  if (!isSimple) return { anyOf: [schema, onlyNull(target)] };
  return target === 'openapi-3.0' ? { ...schema, nullable: true } : { ...schema, type: [schema.type, 'null'] };
}

/** The schema that demands all that these do, as one flat object where their keywords allow. */
export function allOf(schemas: readonly Schema[]): Schema {
  const parts = schemas.filter((schema) => Object.keys(schema).length > 0);
  if (parts.length === 1) return parts[0] as Schema;
  let merged: Schema = {};
  const apart: Schema[] = [];
  for (const part of parts) {
    // Before 2019, a reference hides the keywords beside it.
    const joined = '$ref' in part ? undefined : join(merged, part);
    if (joined) merged = joined;
    else apart.push(part);
  }
  if (apart.length === 0) return merged;
  const addsNothing =
    apart.length === 1 && '$ref' in (apart[0] as Schema) && JSON.stringify(merged) === '{"type":"object"}';
  return addsNothing ? (apart[0] as Schema) : { ...merged, allOf: [...((merged.allOf as Schema[]) ?? []), ...apart] };
}

function join(left: Schema, right: Schema): Schema | undefined {
  const joined = { ...left };
  for (const [keyword, value] of Object.entries(right)) {
    const held = left[keyword];
    if (held === undefined || JSON.stringify(held) === JSON.stringify(value)) joined[keyword] = value;
    else if (keyword === 'type' && [held, value].sort().join() === 'integer,number') joined.type = 'integer';
    else if (keyword === 'items' || keyword === 'additionalProperties')
      joined[keyword] = allOf([held, value] as Schema[]);
    else if (/^min[A-Z]/.test(keyword)) joined[keyword] = Math.max(held as number, value as number);
    else if (/^max[A-Z]/.test(keyword)) joined[keyword] = Math.min(held as number, value as number);
    else return undefined;
  }
  return joined;
}
