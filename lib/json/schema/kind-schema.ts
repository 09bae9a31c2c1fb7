import { hasTagAmongFields, taggedEntriesOf, taggingOf, wireTagOf } from '../../model/index.js';
import { type KindTable, tagsOf, type VariantEntry } from '../../registry/index.js';
import { variantConfig } from '../decode/kinds/read-variant.js';
import { classSchema, type DescribedProperty, describeProperties } from './class-schema.js';
import type { Definition, View } from './definitions.js';
import { absent, annotate, anyOf, oneOfValues, onlyNull, orNull, type Schema } from './dialect.js';
import { otherTagsOf, unknownTagOf, withTagOf } from './tag-schema.js';

/** A reference to the schema of a kind. */
export function kindSchema(table: KindTable, outer: View): Schema {
  const { layout, entries, description, fallback } = table;
  const subject = { identity: table, described: table.kind, name: table.name, isKind: true };
  // A kind has one schema, whatever the settings of the class that holds it.
  return outer.within({ mode: 'strip', checked: true, naming: undefined }).refer(subject, (view) => {
    const mayOverlap = layout === 'untagged' || view.side === 'patch';
    const discriminator = view.target === 'openapi-3.0' && !mayOverlap ? discriminatorOf(table, view) : undefined;
    // `allOf` hides the fallback from the discriminator, which would otherwise narrow it to one tag.
    const variants = entries.map((entry) =>
      discriminator && entry === fallback ? { allOf: [variantSchema(entry, view)] } : variantSchema(entry, view),
    );
    return {
      ...(description !== undefined && { description }),
      [mayOverlap ? 'anyOf' : 'oneOf']: variants,
      ...(discriminator && { discriminator }),
    };
  });
}

/** OpenAPI's `discriminator`, where one key with a string tells the variants apart. */
function discriminatorOf(table: KindTable, view: View): Schema | undefined {
  const names = new Set<string | undefined>();
  const mapping = new Map<string, Definition>();
  for (const entry of taggedEntriesOf(table)) {
    const [key, ...others] = wireTagOf(entry);
    if (key?.path.length !== 1 || others.length > 0 || key.values.some((tag) => typeof tag !== 'string'))
      return undefined;
    names.add(key.path[0]);
    for (const tag of key.values) mapping.set(tag as string, variantSchema(entry, view).$ref);
  }
  return names.size === 1 ? { propertyName: [...names][0], mapping: Object.fromEntries(mapping) } : undefined;
}

/** A reference to the schema of a variant, with its tag where the layout puts it. */
export function variantSchema(entry: VariantEntry, outer: View): { $ref: Definition } {
  return outer
    .within({ ...variantConfig(entry, outer.config), checked: true })
    .refer({ identity: entry, described: entry.variant, name: entry.name }, (view) => {
      const { description } = entry.options;
      const schema = layoutSchema(entry, view);
      return description === undefined ? schema : annotate(schema, { description });
    });
}

function layoutSchema(entry: VariantEntry, view: View): Schema {
  const { table, options } = entry;
  const { schema: own, required: needsContent } = options.bare
    ? payloadContent(entry, view)
    : fieldsContent(entry, view);
  if (hasTagAmongFields(entry)) return options.bare ? own : withTagOf(entry, own, view);

  // An unknown variant may carry anything.
  const content = entry === table.fallback && !needsContent ? { anyOf: [own, { not: { type: 'object' } }] } : own;
  if (typeof table.layout !== 'object') return externalLayoutSchema(entry, content, needsContent, view);
  const wrapper = {
    type: 'object',
    properties: { [table.layout.content]: content },
    ...(needsContent && { required: [table.layout.content] }),
    ...(view.config.mode === 'reject' && { additionalProperties: false }),
  };
  return withTagOf(entry, wrapper, view);
}

/** The schema of a variant without its tag, and whether input must have that content. */
type VariantContent = Pick<DescribedProperty, 'schema' | 'required'>;

function fieldsContent(entry: VariantEntry, view: View): VariantContent {
  const fields = classSchema(entry.variant, view, taggingOf(entry));
  // JSON Schema allows other keys unless told, but a generated client only where told.
  const isOpened = view.target === 'openapi-3.0' && (view.config.mode === 'keep' || view.config.mode === 'fallback');
  return { schema: isOpened ? { ...fields, additionalProperties: true } : fields, required: 'required' in fields };
}

function payloadContent(entry: VariantEntry, view: View): VariantContent {
  const payload = describeProperties(entry.variant, view, taggingOf(entry)).find(({ key }) => key === 'value');
  return payload ?? { schema: onlyNull(view.target), required: false };
}

/** The external layout: an object whose only key is the tag, or where no content is needed, the tag alone. */
function externalLayoutSchema(entry: VariantEntry, content: Schema, needsContent: boolean, view: View): Schema {
  const { target } = view;
  const isFallback = entry === entry.table.fallback;
  const tag = isFallback ? unknownTagOf(entry, view) : oneOfValues(tagsOf(entry), target);
  const each = (tags: readonly string[], schema: Schema): Schema =>
    Object.fromEntries(tags.map((key) => [key, schema]));
  if (view.side === 'patch') {
    // A patch that changes the tag removes the old one.
    const removed = each(otherTagsOf(entry), onlyNull(target));
    const properties = { ...removed, ...each(tagsOf(entry), orNull(content, target)) };
    return anyOf([{ type: 'object', properties, additionalProperties: isFallback }, tag]);
  }
  const wrappers = isFallback
    ? [
        {
          properties: each(otherTagsOf(entry), absent(target)),
          additionalProperties: content,
          minProperties: 1,
          maxProperties: 1,
        },
      ]
    : tagsOf(entry).map((own) => ({ properties: { [own]: content }, required: [own], additionalProperties: false }));
  return anyOf([...wrappers.map((keys) => ({ type: 'object', ...keys })), ...(needsContent ? [] : [tag])]);
}
