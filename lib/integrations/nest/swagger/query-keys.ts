import { apiComponentsOf, COMPONENTS, type Schema } from '../../../json/index.js';
import { shapeOfSubject } from '../../../model/index.js';
import { readKey } from '../../../support/index.js';
import type { Subject } from '../subject.js';
import { swaggerHooks } from './hooks.js';
import type { SwaggerRecord } from './metadata.js';

const LEFT_OUT = ['anyOf', 'description', 'writeOnly', 'nullable'];

/** One form that a query string may have: the schemas of its keys, and which of them it must have. */
interface QueryForm {
  readonly properties: Record<string, Schema>;
  readonly required: readonly string[];
}

/**
 * Describes a query string as a parameter for each key of any variant. One parameter for the whole kind would say more,
 * but client generators send that as `Search[type]=…`.
 */
export function queryKeysOf(subject: Subject): SwaggerRecord[] {
  const { schema, schemas } = apiComponentsOf(shapeOfSubject(subject), ['input'], swaggerHooks);
  const forms = formsOf(schema, schemas);
  const choices = new Map<string, Schema[]>();
  for (const [name, property] of forms.flatMap(({ properties }) => Object.entries(properties)))
    if (isWritable(property)) choices.set(name, [...(choices.get(name) ?? []), property]);
  return [...choices].map(([name, all]) => {
    const description = all.find((property) => property.description)?.description;
    const either = eitherOf(all.flatMap(choicesOf));
    return {
      name,
      in: 'query',
      required: forms.every(({ required }) => required.includes(name)),
      ...(description !== undefined && { description }),
      ...queryStyleOf(either, schemas),
      schema: either,
    };
  });
}

/** A list repeats its key. That is the default, but orval joins the members with commas unless it is told. */
function queryStyleOf(schema: Schema, components: Record<string, Schema>): SwaggerRecord {
  if (formsOf(schema, components).length > 0) return { style: 'deepObject', explode: true };
  return schema.type === 'array' ? { style: 'form', explode: true } : {};
}

/** The objects that a schema takes. */
function formsOf(schema: Schema, components: Record<string, Schema>, path: readonly string[] = []): QueryForm[] {
  const { $ref, oneOf, anyOf, allOf } = schema as Partial<Record<string, Schema[]>>;
  if (typeof $ref === 'string') {
    const named = readKey(components, String($ref).slice(COMPONENTS.length)) as Schema;
    return path.includes($ref) ? [] : formsOf(named, components, [...path, $ref]);
  }
  const inner = (part: Schema): QueryForm[] => formsOf(part, components, path);
  const own = schema.type === 'object' || schema.properties ? [{ properties: {}, required: [], ...schema }] : [];
  const parts = [own, (oneOf ?? anyOf ?? []).flatMap(inner), ...(allOf ?? []).map(inner)];
  const [first = [], ...others] = parts.filter((forms) => forms.length > 0);
  return others.reduce((all, next) => all.flatMap((a) => next.map((b) => joined(a, b))), first);
}

function joined(a: QueryForm, b: QueryForm): QueryForm {
  return { properties: { ...a.properties, ...b.properties }, required: [...a.required, ...b.required] };
}

/** A key that must be absent has two types at once. */
function isWritable({ readOnly, allOf = [] }: Schema): boolean {
  return !readOnly && new Set((allOf as Schema[]).flatMap(({ type }) => type ?? [])).size < 2;
}

/** The choices of a key's schema. A query string has no `null`. */
function choicesOf(schema: Schema): Schema[] {
  const { anyOf, enum: values } = schema as Partial<Record<string, Schema[]>>;
  const own = Object.fromEntries(Object.entries(schema).filter(([keyword]) => !LEFT_OUT.includes(keyword)));
  if (anyOf) return anyOf.flatMap((choice) => choicesOf({ ...own, ...choice }));
  return values?.every((value) => value === null) ? [] : [own];
}

function eitherOf(schemas: readonly Schema[]): Schema {
  const byText = new Map(schemas.map((schema) => [JSON.stringify(schema), schema]));
  // A list of one is written as its member is.
  for (const { items } of schemas) byText.delete(JSON.stringify(items));
  const distinct = byText.size > 0 ? [...byText.values()] : [{}];
  const [first] = distinct as [Schema];
  if (distinct.length === 1) return first;
  const areTags = distinct.every(({ type, enum: values }) => type === first.type && Array.isArray(values));
  if (!areTags) return { anyOf: distinct };
  return { ...first, enum: [...new Set(distinct.flatMap((schema) => schema.enum))] };
}
