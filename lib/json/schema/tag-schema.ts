import { demandedTagsOf, taggedEntriesOf, type TagKey, usesTaggedBy, wireTagOf } from '../../model/index.js';
import { tagsOf, type VariantEntry } from '../../registry/index.js';
import { readKey } from '../../support/index.js';
import { Definition, type View } from './definitions.js';
import { absent, anyOf, ofTypes, oneOfValues, type Schema } from './dialect.js';

/** The schema that a tag needs at one path. */
interface TagConstraint {
  readonly path: readonly string[];
  readonly schema: Schema;
  readonly required: boolean;
}

const ANY_OBJECT: Schema = { type: 'object' };

/** The schema of an object, with these keys of a tag in it. A field under the same key gives way to the tag. */
export function schemaWithTag(object: Schema, keys: readonly TagKey[], view: View): Schema {
  const constraints = keys.map(({ path, values }) => ({
    path,
    schema: values.every((value) => value === undefined) ? absent(view.target) : oneOfValues(values, view.target),
    required: !values.includes(undefined),
  }));
  return withConstraints(object, constraints, view);
}

/** The schema of the object that holds a variant's tag, with that tag in it. A fallback has any that no other has. */
export function withTagOf(entry: VariantEntry, object: Schema, view: View): Schema {
  const { table } = entry;
  const keys = wireTagOf(entry);
  if (entry !== table.fallback || (table.layout === 'untagged' && !usesTaggedBy(table)))
    return schemaWithTag(object, keys, view);
  if (!usesTaggedBy(table)) {
    return withConstraints(
      object,
      keys.map(({ path }) => ({ path, schema: unknownTagOf(entry, view), required: true })),
      view,
    );
  }
  const constraints = demandedTagsOf(table).map(({ path, types }) => ({
    path,
    schema: ofTypes(types, view.target),
    required: true,
  }));
  const fitting = withConstraints(object, constraints, view);
  if (view.side === 'patch') return fitting;
  return {
    ...fitting,
    not: anyOf(taggedEntriesOf(table).map((other) => schemaWithTag(ANY_OBJECT, wireTagOf(other), view))),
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

function withConstraints(object: Schema, constraints: readonly TagConstraint[], view: View): Schema {
  if (constraints.length === 0) return object;
  const fields = (object.properties ?? {}) as Record<string, Schema>;
  const tags = new Map<string, Schema>();
  const demanded = new Set<string>();
  for (const [name, group] of groupByFirstKey(constraints)) {
    const isRequired = group.some(({ required }) => required);
    const own = group.find(({ path }) => path.length === 0);
    tags.set(name, own ? own.schema : nestedTag(readKey(fields, name) as Schema | undefined, group, isRequired, view));
    if (isRequired && view.side !== 'patch') demanded.add(name);
  }
  const others = Object.entries(fields).filter(([name]) => !tags.has(name));
  const required = [...new Set([...demanded, ...((object.required ?? []) as string[])])];
  return { ...object, properties: Object.fromEntries([...tags, ...others]), ...(required.length > 0 && { required }) };
}

function groupByFirstKey(constraints: readonly TagConstraint[]): Map<string, TagConstraint[]> {
  const groups = new Map<string, TagConstraint[]>();
  for (const {
    path: [name = '', ...path],
    ...demand
  } of constraints)
    groups.set(name, [...(groups.get(name) ?? []), { ...demand, path }]);
  return groups;
}

/** The schema of an object that contains a nested tag key, as `meta` in `{ meta: { ok } }`. It may also be a field. */
function nestedTag(
  field: Schema | undefined,
  constraints: readonly TagConstraint[],
  isRequired: boolean,
  view: View,
): Schema {
  // A class that refuses unknown keys would refuse the tag's, so its schema is spelled out to take them in.
  const choices = (field?.anyOf ?? [field]) as (Schema | undefined)[];
  const definition = choices[0]?.$ref;
  if (definition instanceof Definition && definition.subject.identity === definition.subject.described) {
    const tagged = withConstraints(definition.schema, constraints, view);
    return isRequired ? tagged : anyOf([tagged, ...(choices.slice(1) as Schema[])]);
  }
  const isClosed = view.config.mode === 'reject' && !field;
  const tag = withConstraints({ ...(isRequired && ANY_OBJECT), additionalProperties: !isClosed }, constraints, view);
  return !field || field.readOnly ? tag : { allOf: [field, tag] };
}
