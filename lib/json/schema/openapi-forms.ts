import { anyOf, mapSchemas, onlyNull, orNull, type Schema } from './dialect.js';

const BOUNDS = [
  { exclusive: 'exclusiveMinimum', inclusive: 'minimum', nextInteger: (bound: number) => Math.floor(bound) + 1 },
  { exclusive: 'exclusiveMaximum', inclusive: 'maximum', nextInteger: (bound: number) => Math.ceil(bound) - 1 },
];

/** Translates a user's JSON Schema, that of a scalar, into OpenAPI 3.0. */
export function toOpenApi(schema: Schema): Schema {
  return mapSchemas(schema, ({ const: constant, examples, ...part }) => {
    if (constant !== undefined) part.enum = [constant];
    if (Array.isArray(examples)) part.example ??= examples[0];
    for (const { exclusive, inclusive } of BOUNDS) {
      if (typeof part[exclusive] === 'number') Object.assign(part, { [inclusive]: part[exclusive], [exclusive]: true });
    }
    return withSingleTypes(part);
  });
}

/** Gives each type a choice of its own, and `null` too, in whichever way a schema allows that. */
function withSingleTypes({ type, nullable, ...keywords }: Schema): Schema {
  const listed: unknown[] | undefined = Array.isArray(keywords.enum) ? keywords.enum : undefined;
  const types = [type].flat() as (string | undefined)[];
  const mayBeNull = types.includes('null') || (type === undefined && listed !== undefined);
  const takesNull = nullable === true || (mayBeNull && listed?.includes(null) !== false);
  const choices = listed?.filter((choice) => choice !== null);
  const typed = (name: string | undefined): Schema => ({
    ...(name && { type: name }),
    ...(name === 'array' && { items: {} }),
    ...keywords,
    ...(choices && { enum: choices }),
  });
  const present = choices?.length === 0 ? [] : types.filter((name) => name !== 'null').map(typed);
  if (nullable === true && present.length === 1) return orNull(present[0] as Schema, 'openapi-3.0');
  return anyOf([...present, ...(takesNull ? [onlyNull('openapi-3.0')] : [])]);
}

/** Says that an object without listed keys may have any. Client generators would take it to be empty. */
export function openFreeObjects(schema: Schema): Schema {
  const says = ['properties', 'additionalProperties', 'allOf', 'anyOf', 'oneOf', 'enum'];
  return mapSchemas(schema, (part) =>
    part.type === 'object' && !says.some((keyword) => keyword in part) ? { ...part, additionalProperties: true } : part,
  );
}

/** Restates exclusive bounds, which OpenAPI 3.0 and 3.1 spell differently, in a form that is valid in both. */
export function withoutExclusiveBounds(schema: Schema): Schema {
  return mapSchemas(schema, (part) =>
    BOUNDS.reduce<Schema>((given, { exclusive, inclusive, nextInteger }) => {
      const { [exclusive]: isExclusive, ...rest } = given;
      if (isExclusive !== true) return given;
      const bound = rest[inclusive] as number;
      if (rest.type === 'integer') return { ...rest, [inclusive]: nextInteger(bound) };
      const atBound = { enum: [bound] };
      return { ...rest, not: rest.not ? { anyOf: [rest.not, atBound] } : atBound };
    }, part),
  );
}
