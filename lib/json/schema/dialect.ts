import { isData } from '../../support/index.js';
import type { JsonSchemaOptions } from '../options.js';

/** A JSON Schema. */
export type Schema = Record<string, unknown>;

/** A version of JSON Schema. */
export type Dialect = NonNullable<JsonSchemaOptions['target']>;

/** The schema that nothing fits. OpenAPI 3.0 has no `false`. */
export const NEVER: Schema = { not: {} };

/** The schema of a key that must be absent. Client generators ignore `not`, but read two types at once as `never`. */
export function absent(target: Dialect): Schema {
  return target === 'openapi-3.0' ? { allOf: [{ type: 'string' }, { type: 'boolean' }] } : NEVER;
}

/**
 * The schema of `null` alone. OpenAPI 3.0 has no such type. There client generators need `nullable`, which in turn counts
 * only beside a `type`.
 */
export function onlyNull(target: Dialect): Schema {
  return target === 'openapi-3.0' ? { type: 'string', nullable: true, enum: [null] } : { type: 'null' };
}

/** Whether a schema demands nothing. */
export function isAnything(schema: Schema): boolean {
  return Object.keys(schema).length === 0;
}

/** The schema that takes what any of these does. */
export function anyOf(schemas: readonly Schema[]): Schema {
  return schemas.length > 1 ? { anyOf: schemas } : (schemas[0] ?? NEVER);
}

/** The schema of some types, by their names. */
export function ofTypes(types: readonly string[], target: Dialect): Schema {
  return anyOf(types.map((type) => (type === 'null' ? onlyNull(target) : { type })));
}

/** Adds keywords to a schema. A `$ref` is wrapped first, since drafts before 2019-09 ignore its siblings. */
export function annotate(schema: Schema, keywords: Schema): Schema {
  return isAnything(keywords) ? schema : { ...('$ref' in schema ? enclose(schema) : schema), ...keywords };
}

/**
 * Wraps a `$ref`. Client generators read `allOf` around a kind as inheritance and drop its union, so that gets `oneOf`.
 */
function enclose(reference: Schema): Schema {
  const { subject } = reference.$ref as { subject?: { isKind?: boolean } };
  return subject?.isKind ? { oneOf: [reference] } : { allOf: [reference] };
}

/** Changes each part of a schema that is a schema itself, the innermost first. References are not followed. */
export function mapSchemas(schema: Schema, change: (part: Schema) => Schema): Schema {
  const map = (part: unknown): unknown => (isData(part) ? mapSchemas(part, change) : part);
  const entries = Object.entries(schema).map(([keyword, value]) => {
    if (keyword === 'properties' && isData(value))
      return [keyword, Object.fromEntries(Object.entries(value).map(([name, part]) => [name, map(part)]))];
    if (!SUBSCHEMA_KEYWORDS.includes(keyword)) return [keyword, value];
    return [keyword, Array.isArray(value) ? value.map(map) : map(value)];
  });
  return change(Object.fromEntries(entries));
}

const SUBSCHEMA_KEYWORDS = ['items', 'additionalProperties', 'not', 'allOf', 'anyOf', 'oneOf'];

/** The schema of some constants. Those that JSON cannot hold are left out. */
export function oneOfValues(values: readonly unknown[], target: Dialect): Schema {
  const isJson = (value: unknown): boolean =>
    value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
  const choices = [...new Set(values.filter(isJson))];
  if (target === 'openapi-3.0' && choices.includes(null)) {
    const present = choices.filter((choice) => choice !== null);
    return present.length > 0 ? orNull(oneOfValues(present, target), target) : onlyNull(target);
  }
  const [first, ...others] = choices;
  if (first === undefined) return NEVER;
  const type = first !== null && others.every((other) => typeof other === typeof first) ? { type: typeof first } : {};
  return others.length === 0 && target !== 'openapi-3.0' ? { ...type, const: first } : { ...type, enum: choices };
}

/** A schema that also takes `null`. */
export function orNull(schema: Schema, target: Dialect): Schema {
  if (isAnything(schema)) return schema;
  const isOpenApi = target === 'openapi-3.0';
  const isSimple = schema.type && !['const', 'not', 'allOf', 'anyOf', 'oneOf'].some((keyword) => keyword in schema);
  if (!isSimple || (schema.enum && !isOpenApi)) return { anyOf: [schema, onlyNull(target)] };
  const adding = (list: unknown, member: unknown): unknown[] => [...new Set([list, member].flat())];
  if (!isOpenApi) return { ...schema, type: adding(schema.type, 'null') };
  return { ...schema, nullable: true, ...(Array.isArray(schema.enum) && { enum: adding(schema.enum, null) }) };
}

/** The schema that demands all that these do, as one flat object where their keywords allow. */
export function allOf(schemas: readonly Schema[]): Schema {
  const parts = schemas.filter((schema) => !isAnything(schema));
  if (parts.length === 1) return parts[0] as Schema;
  const [reference, ...others] = parts;
  if (reference?.$ref && others.every((other) => JSON.stringify(other) === '{"type":"object"}')) return reference;
  let merged: Schema = {};
  const apart: Schema[] = [];
  for (const part of parts.map((schema) => ('$ref' in schema ? enclose(schema) : schema))) {
    const joined = join(merged, part);
    if (joined) merged = joined;
    else apart.push(part);
  }
  return apart.length === 0 ? merged : { ...merged, allOf: [...((merged.allOf as Schema[]) ?? []), ...apart] };
}

function join(left: Schema, right: Schema): Schema | undefined {
  // `nullable` widens a type, so it must not reach the type of the other.
  if (left.type && right.type && left.nullable !== right.nullable) return undefined;
  const joined = { ...left };
  for (const [keyword, value] of Object.entries(right)) {
    const existing = left[keyword];
    if (existing === undefined || JSON.stringify(existing) === JSON.stringify(value)) joined[keyword] = value;
    else if (keyword === 'type' && [existing, value].sort().join() === 'integer,number') joined.type = 'integer';
    else if (keyword === 'items' || keyword === 'additionalProperties')
      joined[keyword] = allOf([existing, value] as Schema[]);
    else if (/^min[A-Z]/.test(keyword)) joined[keyword] = Math.max(existing as number, value as number);
    else if (/^max[A-Z]/.test(keyword)) joined[keyword] = Math.min(existing as number, value as number);
    else return undefined;
  }
  return joined;
}
