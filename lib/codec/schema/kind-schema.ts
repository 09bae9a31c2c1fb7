import type { KindTable, VariantEntry } from '../../registry/table.js';
import { modeOf } from '../decode/read-kind.js';
import { type Scope, scopeOf } from '../decode/scope.js';
import { taggingOf } from '../plan/tagging.js';
import { tagsOf } from '../tags.js';
import { classSchema } from './class-schema.js';
import type { Definitions } from './definitions.js';
import { oneOfValues, type Schema, type Target } from './dialect.js';

/** A reference to the schema of a kind. */
export function kindSchema(table: KindTable, outer: Scope, into: Definitions): Schema {
  // A kind has one schema, whatever the mode of the class that holds it.
  const scope = scopeOf({ ...outer, mode: 'strip', checked: true });
  return into.refer(table, table.kind, table.name, scope, () => {
    const { layout, entries, discriminator: propertyName, description } = table;
    const variants = entries.map((entry) => variantSchema(entry, scope, into));
    const mapping = Object.fromEntries(
      entries.flatMap((entry) => tagsOf(entry).map((tag) => [tag, variants[entry.index]?.$ref])),
    );
    const discriminates = into.target === 'openapi-3.0' && layout !== 'untagged' && layout !== 'external';
    return {
      ...(description !== undefined && { description }),
      [layout === 'untagged' ? 'anyOf' : 'oneOf']: variants,
      ...(discriminates && { discriminator: { propertyName, mapping } }),
    };
  });
}

/** A reference to the schema of a variant, with its tag where the layout puts it. */
export function variantSchema(entry: VariantEntry, outer: Scope, into: Definitions): { $ref: string } {
  const scope = scopeOf({ ...outer, mode: modeOf(entry, outer.override), checked: true });
  return into.refer(entry, entry.variant, entry.name, scope, () => {
    const { description } = entry.options;
    const fields = classSchema(entry.variant, scope, into, taggingOf(entry));
    return { ...(description !== undefined && { description }), ...inLayout(entry, fields, scope, into.target) };
  });
}

function inLayout(entry: VariantEntry, fields: Schema, scope: Scope, target: Target): Schema {
  const { layout, discriminator, fallback, entries } = entry.table;
  const isFallback = entry === fallback;
  const otherTags = isFallback ? entries.filter((other) => other !== entry).flatMap(tagsOf) : [];
  const tag = isFallback ? { type: 'string', not: oneOfValues(otherTags, target) } : oneOfValues(tagsOf(entry), target);
  if (layout === 'untagged') return fields;
  if (layout === 'internal')
    return { ...fields, properties: { ...(fields.properties as Schema), [discriminator]: tag } };

  const needsContent = 'required' in fields;
  const content = isFallback && !needsContent ? { anyOf: [fields, { not: { type: 'object' } }] } : fields;
  if (layout !== 'external') {
    return {
      type: 'object',
      properties: { [discriminator]: tag, [layout.content]: content },
      required: needsContent ? [discriminator, layout.content] : [discriminator],
      ...(scope.mode === 'reject' && { additionalProperties: false }),
    };
  }
  const keys = isFallback
    ? { properties: Object.fromEntries(otherTags.map((other) => [other, { not: {} }])), additionalProperties: content }
    : { properties: Object.fromEntries(tagsOf(entry).map((own) => [own, content])), additionalProperties: false };
  const wrapped = { type: 'object', ...keys, minProperties: 1, maxProperties: 1 };
  return needsContent ? wrapped : { anyOf: [wrapped, tag] };
}
