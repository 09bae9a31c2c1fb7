import { anyOf, type Dialect, type Schema } from './dialect.js';

/** What a schema may have in OpenAPI 3.0, and what `toOpenApi` translates. */
const OPEN_API_KEYWORDS = new Set(
  `title description type format enum const default example examples nullable readOnly writeOnly deprecated externalDocs
  multipleOf minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength pattern items minItems maxItems
  uniqueItems properties additionalProperties required minProperties maxProperties allOf anyOf oneOf not`.split(/\s+/),
);

/** Restates the keywords of one part of another library's schema for a target. What the target lacks is left out. */
export function inDialect(part: Schema, target: Dialect): Schema {
  const { prefixItems, items, additionalItems, ...others } = part;
  const [members, rest] = Array.isArray(items) ? [items, additionalItems] : [prefixItems, items];
  const list =
    Array.isArray(members) && members.length > 0 ? tuple(members as Schema[], rest, target) : { items: rest };
  const entries = Object.entries({ ...others, ...list }).filter(([, value]) => value !== undefined);
  if (target !== 'openapi-3.0') return Object.fromEntries(entries);
  const valid = entries.filter(([keyword, value]) => {
    if (keyword === 'required') return Array.isArray(value) && value.length > 0;
    // It would refuse the keys that the patterns allow.
    if (keyword === 'additionalProperties') return !part.patternProperties;
    return OPEN_API_KEYWORDS.has(keyword) || keyword.startsWith('x-');
  });
  const schema = Object.fromEntries(valid);
  return schema.items === false ? { ...schema, items: {}, maxItems: 0 } : schema;
}

function tuple(members: readonly Schema[], rest: unknown, target: Dialect): Schema {
  if (target === 'draft-2020-12') return { prefixItems: members, items: rest };
  if (target === 'draft-07') return { items: members, additionalItems: rest };
  if (rest === false) return { items: anyOf(members), maxItems: members.length };
  return { items: rest === undefined ? {} : anyOf([...members, rest as Schema]) };
}
