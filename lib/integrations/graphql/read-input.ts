import { TransformationType } from 'class-transformer';
import type { DecodeResult } from '../../codec-runtime/index.js';
import { decoderFor, shapeIn } from '../../json/index.js';
import {
  collections,
  leafOf,
  modelOf,
  nameOnWire,
  namingOf,
  type Shape,
  wireTagOf,
  withTag,
} from '../../model/index.js';
import { handleOf, type KindTable, type Naming, type VariantEntry } from '../../registry/index.js';
import { type AnyClass, type Data, defineField, isData, type Issue, perClass, perObject } from '../../support/index.js';
import { graphqlName, inputFieldsOf } from './names.js';
import { declaredFields } from './nest-metadata.js';
import { enumOpposite, type FieldEnum } from './other-side.js';
import { respell } from './respell.js';

type IssuePath = Issue['path'];

/** A `@oneOf` input in the form that `decode` takes. */
interface OneOfInput {
  readonly json: unknown;
  /** Decodes it. The paths of the issues are those of the GraphQL input. */
  decode(): Promise<DecodeResult<unknown>>;
}

const decoderOf = perObject((table: KindTable) => decoderFor(handleOf(table)));

/** Turns the value of a kind's `@oneOf` input into that kind's JSON, with its layout and its names. */
export function readOneOfInput(table: KindTable, input: unknown): OneOfInput {
  const translation = new Translation();
  const json = translation.ofShape(input, { is: 'kind', table }, undefined, [], []);
  const decoder = decoderOf(table);
  async function decode(): Promise<DecodeResult<unknown>> {
    if (!choosesOne(input)) return { ok: false, issues: [NOT_ONE] };
    const result = await decoder.validate(json);
    if (result.ok) return result;
    return {
      ...result,
      issues: result.issues.map((issue) => ({ ...issue, path: translation.pathInInput(issue.path) })),
    };
  }
  return { json, decode };
}

const NOT_ONE: Issue = { path: [], code: 'oneOf', message: 'exactly one variant must be given' };

/** graphql-jit does not hold variables to `@oneOf`. */
function choosesOne(input: unknown): boolean {
  const chosen = isData(input) ? Object.values(input).filter((member) => member !== undefined) : [];
  return chosen.length === 1 && isData(chosen[0]);
}

/** The decorated fields of a class, each with its name in the schema. */
const inputFieldsOfClass = perClass((target) => {
  const declared = declaredFields(target, 'input');
  return [...modelOf(target).fields.values()].map((field) => ({
    field,
    exposure: field.exposure(TransformationType.PLAIN_TO_CLASS),
    schemaName: declared.get(field.key)?.schemaName ?? graphqlName(field.key),
    enumType: enumOpposite(target, field.key, 'input'),
  }));
});

/** Gives an enum's value for its name, in lists too. Anything else is left for the validators. */
function enumValueOf(input: unknown, type: FieldEnum, depth = type.depth): unknown {
  if (Array.isArray(input) && depth > 0) return input.map((member) => enumValueOf(member, type, depth - 1));
  return type.valuesByName.get(input as string) ?? input;
}

/** Turns a GraphQL input into JSON, and an issue's path back. `to` is a path in the JSON, and `from` one in the input. */
class Translation {
  private readonly paths: (readonly [to: IssuePath, from: IssuePath, inside?: (path: IssuePath) => IssuePath])[] = [];

  pathInInput(path: IssuePath): IssuePath {
    // A path is recorded before the paths below it, so the last one that is a prefix is the longest.
    const [to = [], from = [], inside] =
      this.paths.filter(([start]) => start.every((step, at) => step === path[at])).at(-1) ?? [];
    const rest = path.slice(to.length);
    return [...from, ...(inside?.(rest) ?? rest)];
  }

  ofShape(input: unknown, shape: Shape, naming: Naming | undefined, to: IssuePath, from: IssuePath): unknown {
    this.paths.push([to, from]);
    // These have no GraphQL type, and come as JSON.
    if (shape.is === 'subtypes' || ('element' in shape && collections[shape.is].isKeyed)) {
      const { json, pathInInput } = respell(input, shape, naming);
      this.paths.push([to, from, pathInInput]);
      return json;
    }
    if (leafOf(shape).is === 'any') return input;
    if (Array.isArray(input)) {
      const element = 'element' in shape ? shape.element : shape;
      return input.map((member, at) => this.ofShape(member, element, naming, [...to, at], [...from, at]));
    }
    if (!isData(input)) return input;
    if (shape.is === 'class') return this.ofFields(input, shape.target, naming, to, from);
    if (shape.is !== 'kind') return input;
    if (shape.only) return this.ofVariant(input, shape.only, to, from);
    const [name = '', ...others] = Object.keys(input);
    const entry = others.length === 0 ? inputFieldsOf(shape.table).get(name) : undefined;
    const content = input[name];
    return entry && isData(content) ? this.ofVariant(content, entry, to, [...from, name]) : input;
  }

  private ofVariant(input: Data, entry: VariantEntry, to: IssuePath, from: IssuePath): unknown {
    const { table, variant, tag, options } = entry;
    const { layout } = table;
    this.paths.push([to, from]);
    // As JSON it might fit a sibling better. An instance says which variant it is, and has its fields' names in code.
    if (layout === 'untagged')
      return Object.setPrototypeOf(this.ofFields(input, variant, undefined, to, from), variant.prototype);
    const key = layout === 'internal' ? undefined : layout === 'external' ? tag : layout.content;
    const inner = key === undefined ? to : [...to, key];
    const named = options.bare
      ? inputFieldsOfClass(variant).find(({ field }) => field.key === 'value')?.enumType
      : undefined;
    const payload = (named ? enumValueOf(input.value, named) : input.value) ?? null;
    const content = options.bare
      ? this.ofShape(payload, modelOf(variant).shapeOf('value'), namingOf(entry), inner, [...from, 'value'])
      : this.ofFields(input, variant, namingOf(entry), inner, from);
    return withTag(key === undefined ? (content as Data) : { [key]: content }, wireTagOf(entry));
  }

  private ofFields(input: Data, target: AnyClass, naming: Naming | undefined, to: IssuePath, from: IssuePath): Data {
    this.paths.push([to, from]);
    const json: Data = {};
    const others = new Map(Object.entries(input));
    for (const { field, exposure, schemaName, enumType } of inputFieldsOfClass(target)) {
      // Newer versions of @nestjs/graphql have already given a renamed field its property's name.
      const given = others.has(schemaName) ? schemaName : field.key;
      const name = nameOnWire(field.key, exposure, naming);
      const sent = enumType ? enumValueOf(others.get(given), enumType) : others.get(given);
      const shape = shapeIn({ key: field.key, shape: field.shape() }, input);
      const member = this.ofShape(sent, shape, naming, [...to, name], [...from, schemaName]);
      if (others.delete(given)) defineField(json, name, member);
    }
    return { ...Object.fromEntries(others), ...json };
  }
}
