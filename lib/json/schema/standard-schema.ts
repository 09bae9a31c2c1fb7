import { offeredSchemaOf, type StandardProps, type StandardShape } from '../../model/index.js';
import { type Data, isData, isObject, perObject, readKey } from '../../support/index.js';
import { identityOf, type View } from './definitions.js';
import { annotate, isAnything, NEVER, onlyNull, orNull, type Schema } from './dialect.js';
import { inDialect } from './foreign-dialects.js';
import { toOpenApi } from './openapi-forms.js';

/** Keywords that belong to a document of its own. */
const DOCUMENT_KEYWORDS = ['$schema', '$id', 'id', '$anchor', '$dynamicAnchor', '$dynamicRef', '$defs', 'definitions'];
/** Keywords that hold a schema or a list of them, and those that hold schemas by name. */
const APPLICATOR_KEYWORDS = [
  'additionalProperties',
  'allOf',
  'anyOf',
  'oneOf',
  'not',
  'if',
  'then',
  'else',
  'propertyNames',
];
const ELEMENT_KEYWORDS = ['items', 'prefixItems', 'additionalItems', 'unevaluatedItems', 'contains', 'contentSchema'];
const BY_NAME_KEYWORDS = ['properties', 'patternProperties', 'dependentSchemas'];
/** Keywords that judge a whole object, of which a patch is only a part. */
const WHOLE_OBJECT_KEYWORDS =
  /^(required|m(in|ax)Properties|depende.*|not|if|then|else|propertyNames|unevaluatedProperties|default)$/;

/** The `described` of a definition that comes from a Standard Schema, and so has no class. */
class NoClass {}

const documents = perObject((_: StandardProps) => new Map<string, Data | undefined>());

/** The JSON Schema that a Standard Schema offers, as a part of ours. Where it offers none, anything fits. */
export function standardSchema(shape: StandardShape, view: View): Schema {
  return schemaAt('', shape, view);
}

function documentOf({ standard }: StandardShape, { side, target }: View): Data | undefined {
  const own = side === 'output' ? side : 'input';
  const [known, key] = [documents(standard), `${own} ${target}`];
  // Zod throws for a whole object with one date in it, unless it is told to leave that part open.
  const options = standard.vendor === 'zod' ? { unrepresentable: 'any' } : undefined;
  if (!known.has(key)) known.set(key, offeredSchemaOf(standard, own, target, options));
  return known.get(key);
}

function schemaAt(pointer: string, shape: StandardShape, view: View): Schema {
  const found = stepsOf(pointer).reduce<unknown>(
    (part, step) => (isObject(part) ? readKey(part as Data, step) : undefined),
    documentOf(shape, view),
  );
  const schema = embed(found, shape, view);
  return view.target === 'openapi-3.0' ? toOpenApi(schema) : schema;
}

function stepsOf(pointer: string): string[] {
  const steps = pointer.split('/').slice(1);
  return steps.map((step) => decodeStep(step).replaceAll('~1', '/').replaceAll('~0', '~'));
}

function decodeStep(step: string): string {
  try {
    return decodeURIComponent(step);
  } catch {
    // Not every library escapes a percent sign.
    return step;
  }
}

function embed(part: unknown, shape: StandardShape, view: View): Schema {
  if (!isData(part)) return part === false ? NEVER : {};
  const isPatch = view.side === 'patch';
  const inner = (value: unknown, on = view): unknown =>
    Array.isArray(value)
      ? value.map((one) => embed(one, shape, on))
      : value === false
        ? value
        : embed(value, shape, on);
  // In a patch, `null` removes a key.
  const member = (value: unknown): Schema =>
    !isPatch
      ? embed(value, shape, view)
      : value === false
        ? onlyNull(view.target)
        : removable(embed(value, shape, view), view);
  const entries = Object.entries(part).flatMap(([keyword, value]): [string, unknown][] => {
    if (keyword === '$ref' || DOCUMENT_KEYWORDS.includes(keyword) || (isPatch && WHOLE_OBJECT_KEYWORDS.test(keyword)))
      return [];
    if (isPatch && (keyword === 'const' || keyword === 'enum') && [value].flat().some(isData)) return [];
    if (BY_NAME_KEYWORDS.includes(keyword) && isData(value))
      return [[keyword, Object.fromEntries(Object.entries(value).map(([name, one]) => [name, member(one)]))]];
    if (isPatch && keyword === 'additionalProperties') return [[keyword, member(value)]];
    // A patch replaces a list whole, and a part of an object may fit several choices.
    if (ELEMENT_KEYWORDS.includes(keyword)) return [[keyword, inner(value, isPatch ? view.on('input') : view)]];
    if (APPLICATOR_KEYWORDS.includes(keyword))
      return [[isPatch && keyword === 'oneOf' ? 'anyOf' : keyword, inner(value)]];
    // A discriminator's mapping has addresses in the other document.
    return keyword === 'discriminator' ? [] : [[keyword, value]];
  });
  const own = inDialect(Object.fromEntries(entries), view.target);
  if (typeof part.$ref !== 'string' || !/^#(\/|$)/.test(part.$ref)) return own;
  const reference = referTo(part.$ref.slice(1), shape, view);
  return own.allOf ? { allOf: [reference, own] } : annotate(reference, own);
}

/** In OpenAPI, `toOpenApi` is still to come, and turns `nullable` into a valid form. */
function removable(schema: Schema, { target }: View): Schema {
  return target !== 'openapi-3.0' || isAnything(schema) ? orNull(schema, target) : annotate(schema, { nullable: true });
}

/** Makes a part of the schema's document one of our definitions, named after its field so that no two clash. */
function referTo(pointer: string, shape: StandardShape, view: View): Schema {
  const identity = identityOf(shape.standard, `${shape.where} ${pointer}`);
  const name = [...shape.where.split('.'), ...stepsOf(pointer).slice(-1)].join('_').replace(/_+/g, '_');
  return view.refer({ identity, described: NoClass, name }, (own) => schemaAt(pointer, shape, own));
}
