import { demandedTagsOf, type TagKey, taggedEntriesOf, usesTaggedBy, wireTagOf } from '../../model/index.js';
import { tagsOf, type VariantEntry } from '../../registry/index.js';
import { readKey } from '../../support/index.js';
import { Definition, type View } from './definitions.js';
import { absent, anyOf, ofTypes, oneOfValues, type Schema } from './dialect.js';

/** What a tag demands at one path. */
interface Demand {
  readonly path: readonly string[];
  readonly schema: Schema;
  readonly required: boolean;
}

const OBJECT: Schema = { type: 'object' };

/** The schema of an object, with these keys of a tag in it. A field under the same key gives way to the tag. */
export function schemaWithTag(object: Schema, keys: readonly TagKey[], view: View): Schema {
  const demands = keys.map(({ path, values }) => ({
    path,
    schema: values.every((value) => value === undefined) ? absent(view.target) : oneOfValues(values, view.target),
    required: !values.includes(undefined),
  }));
  return withDemands(object, demands, view);
}

/** The schema of the object that holds a variant's tag, with that tag in it. A fallback has any that no other has. */
export function withTagOf(entry: VariantEntry, object: Schema, view: View): Schema {
  const { table } = entry;
  const keys = wireTagOf(entry);
  if (entry !== table.fallback || (table.layout === 'untagged' && !usesTaggedBy(table)))
    return schemaWithTag(object, keys, view);
  if (!usesTaggedBy(table)) {
    return withDemands(
      object,
      keys.map(({ path }) => ({ path, schema: unknownTagOf(entry, view), required: true })),
      view,
    );
  }
  const demands = demandedTagsOf(table).map(({ path, types }) => ({
    path,
    schema: ofTypes(types, view.target),
    required: true,
  }));
  const fitting = withDemands(object, demands, view);
  if (view.side === 'patch') return fitting;
  return {
    ...fitting,
    not: anyOf(taggedEntriesOf(table).map((other) => schemaWithTag(OBJECT, wireTagOf(other), view))),
  };
}

/** The tags of all variants but this one. */
export function otherTagsOf(entry: VariantEntry): string[] {
  return entry.table.entries.filter((other) => other !== entry).flatMap(tagsOf);
}

/** The schema of a fallback's tag. */
export function unknownTagOf(fallback: VariantEntry, { target }: View): Schema {
  return { type: 'string', not: oneOfValues(otherTagsOf(fallback), target) };
}

function withDemands(object: Schema, demands: readonly Demand[], view: View): Schema {
  if (demands.length === 0) return object;
  const fields = (object.properties ?? {}) as Record<string, Schema>;
  const tags = new Map<string, Schema>();
  const demanded = new Set<string>();
  for (const [name, group] of groupByFirstKey(demands)) {
    const isRequired = group.some(({ required }) => required);
    const own = group.find(({ path }) => path.length === 0);
    tags.set(name, own ? own.schema : nestedTag(readKey(fields, name) as Schema | undefined, group, isRequired, view));
    if (isRequired && view.side !== 'patch') demanded.add(name);
  }
  const others = Object.entries(fields).filter(([name]) => !tags.has(name));
  const required = [...new Set([...demanded, ...((object.required ?? []) as string[])])];
  return { ...object, properties: Object.fromEntries([...tags, ...others]), ...(required.length > 0 && { required }) };
}

function groupByFirstKey(demands: readonly Demand[]): Map<string, Demand[]> {
  const groups = new Map<string, Demand[]>();
  for (const {
    path: [name = '', ...path],
    ...demand
  } of demands)
    groups.set(name, [...(groups.get(name) ?? []), { ...demand, path }]);
  return groups;
}

/** The schema of an object on the way to a key of a tag, which may be a field as well. */
function nestedTag(field: Schema | undefined, demands: readonly Demand[], isRequired: boolean, view: View): Schema {
  // A class that refuses unknown keys would refuse the tag's, so its schema is spelled out to take them in.
  const choices = (field?.anyOf ?? [field]) as (Schema | undefined)[];
  const held = choices[0]?.$ref;
  if (held instanceof Definition && held.topic.identity === held.topic.described) {
    const tagged = withDemands(held.schema, demands, view);
    return isRequired ? tagged : anyOf([tagged, ...(choices.slice(1) as Schema[])]);
  }
  const isClosed = view.config.mode === 'reject' && !field;
  const tag = withDemands({ ...(isRequired && OBJECT), additionalProperties: !isClosed }, demands, view);
  return !field || field.readOnly ? tag : { allOf: [field, tag] };
}
