import { TransformationType } from 'class-transformer';
import { decoderFor } from '../../json/index.js';
import { collections, modelOf, nameOnWire, namingOf, type Shape, wireTagOf, withTag } from '../../model/index.js';
import { handleOf, type KindTable, type Naming, type VariantEntry } from '../../registry/index.js';
import {
  type AnyClass,
  type Data,
  type DecodeResult,
  defineField,
  isData,
  type Issue,
  perClass,
  perObject,
} from '../../support/index.js';
import { graphqlName, inputFieldsOf } from './names.js';
import { declaredFields } from './nest-metadata.js';

type Path = Issue['path'];

/** A `@oneOf` input in the form that `decode` takes. */
export interface ReadInput {
  readonly json: unknown;
  /** Decodes it. The paths of the issues are those of the GraphQL input. */
  decode(): Promise<DecodeResult<unknown>>;
}

const decoderOf = perObject((table: KindTable) => decoderFor(handleOf(table)));

/** Turns the value of a kind's `@oneOf` input into that kind's JSON, with its layout and its names. */
export function readInput(table: KindTable, input: unknown): ReadInput {
  const translation = new Translation();
  const json = translation.ofShape(input, { is: 'kind', table }, undefined, [], []);
  const decoder = decoderOf(table);
  async function decode(): Promise<DecodeResult<unknown>> {
    const result = await decoder.validate(json);
    if (result.ok) return result;
    return {
      ...result,
      issues: result.issues.map((issue) => ({ ...issue, path: translation.pathInInput(issue.path) })),
    };
  }
  return { json, decode };
}

/** The decorated fields of a class, each with its name in the schema. */
const fieldsOf = perClass((target) => {
  const declared = declaredFields(target, 'input');
  return [...modelOf(target).fields.values()].map((field) => ({
    field,
    exposure: field.exposure(TransformationType.PLAIN_TO_CLASS),
    schemaName: declared.get(field.key)?.schemaName ?? graphqlName(field.key),
  }));
});

/** In each method, `to` is the path in the JSON, and `from` the path in the input. */
class Translation {
  private readonly paths: (readonly [to: Path, from: Path])[] = [];

  pathInInput(path: Path): Path {
    // A place is noted before the places inside it, so the last that fits is the nearest.
    const [to = [], from = []] =
      this.paths.filter(([start]) => start.every((step, at) => step === path[at])).at(-1) ?? [];
    return [...from, ...path.slice(to.length)];
  }

  ofShape(input: unknown, shape: Shape, naming: Naming | undefined, to: Path, from: Path): unknown {
    this.paths.push([to, from]);
    // A record or a map has no GraphQL type, and comes as JSON.
    if ('element' in shape && collections[shape.is].isKeyed) return input;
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

  private ofVariant(input: Data, entry: VariantEntry, to: Path, from: Path): unknown {
    const { table, variant, tag, options } = entry;
    const { layout } = table;
    this.paths.push([to, from]);
    // As JSON it might fit a sibling better. An instance says which variant it is, and has its fields' names in code.
    if (layout === 'untagged')
      return Object.setPrototypeOf(this.ofFields(input, variant, undefined, to, from), variant.prototype);
    const key = layout === 'internal' ? undefined : layout === 'external' ? tag : layout.content;
    const inner = key === undefined ? to : [...to, key];
    const content = options.bare
      ? this.ofShape(input.value ?? null, modelOf(variant).shapeOf('value'), namingOf(entry), inner, [...from, 'value'])
      : this.ofFields(input, variant, namingOf(entry), inner, from);
    return withTag(key === undefined ? (content as Data) : { [key]: content }, wireTagOf(entry));
  }

  private ofFields(input: Data, target: AnyClass, naming: Naming | undefined, to: Path, from: Path): Data {
    this.paths.push([to, from]);
    const json: Data = {};
    const others = new Map(Object.entries(input));
    for (const { field, exposure, schemaName } of fieldsOf(target)) {
      // Newer versions of @nestjs/graphql have already given a renamed field its property's name.
      const given = others.has(schemaName) ? schemaName : field.key;
      const name = nameOnWire(field.key, exposure, naming);
      const member = this.ofShape(others.get(given), field.shape(), naming, [...to, name], [...from, schemaName]);
      if (others.delete(given)) defineField(json, name, member);
    }
    return { ...Object.fromEntries(others), ...json };
  }
}
