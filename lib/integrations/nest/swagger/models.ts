import {
  apiComponentsOf,
  checkDefinitions,
  COMPONENTS,
  type Description,
  type Schema,
  type Side,
} from '../../../json/index.js';
import { type Shape, shapeOfSubject } from '../../../model/index.js';
import { kindOf } from '../../../registry/index.js';
import { type AnyClass, checkPeer, perClass } from '../../../support/index.js';
import type { Subject } from '../subject.js';
import { exampleOf } from './example.js';
import { isLeftToSwagger, swaggerHooks } from './hooks.js';
import { lazyType, onDemand, SWAGGER } from './metadata.js';

// Swagger takes named schemas only from classes. A Swagger model is an empty class that carries one of ours.

/** A schema, with the model that puts its components into the document. */
export interface SwaggerSchema {
  readonly schema: Schema;
  /** A class that makes Swagger list every schema that this one refers to. For a `$ref`, it is the class referred to. */
  readonly swaggerModel: AnyClass | undefined;
  /** Whether it is a reference to a kind. */
  readonly isKind: boolean;
}

const subjects = new WeakMap<object, [Subject, Side]>();
const checkedSides = perClass(() => new Set<Side>());
const swaggerModels = new WeakMap<AnyClass, Partial<Record<Side, AnyClass>>>();

/**
 * A `type` option that gives the model of a kind or a variant. The user's own class will not do: a variant would
 * inherit its kind's list of further schemas, and Swagger would never finish.
 */
export function lazySwaggerModel(subject: Subject, side: Side, inArray = false): () => unknown {
  const type = lazyType(() => {
    const bySide = swaggerModels.get(kindOf(subject)) ?? {};
    swaggerModels.set(kindOf(subject), bySide);
    const swaggerModel = (bySide[side] ??= swaggerSchemaOf(shapeOfSubject(subject), [side]).swaggerModel);
    return inArray ? [swaggerModel] : swaggerModel;
  });
  subjects.set(type, [subject, side]);
  return type;
}

/**
 * Whether a `type` option is from {@link lazySwaggerModel}. If so, throws for a mistake in its classes, as describing them
 * would. They are not described yet, since Swagger's plugin may still load its records.
 */
export function checkSwaggerModel(type: unknown): boolean {
  const [subject, side] = subjects.get(type as object) ?? [];
  if (!subject || !side) return false;
  const sides = checkedSides(kindOf(subject));
  if (!sides.has(side)) checkDefinitions(shapeOfSubject(subject), side);
  sides.add(side);
  return true;
}

/** Describes a shape for Swagger, and makes a model for each named schema in it. */
export function swaggerSchemaOf(shape: Shape, sides: readonly Side[], nullable?: boolean): SwaggerSchema {
  checkPeer('Describing kinds', { name: '@nestjs/swagger', from: '7.1.16' });
  const description = apiComponentsOf(shape, sides, swaggerHooks, nullable);
  const classes = [...description.classes].map(([name, described]) => swaggerModelOf(name, described, description));
  // A class that is left to Swagger brings along what it refers to by itself.
  const left = new Set(description.classes.values());
  const own = classes.find((candidate) => !left.has(candidate));
  if (own)
    Reflect.defineMetadata(
      SWAGGER.extraModels,
      classes.filter((other) => other !== own),
      own,
    );
  const swaggerModel = own ?? classes[0];
  return { schema: description.schema, swaggerModel, isKind: shape.is === 'kind' && !shape.only };
}

function swaggerModelOf(name: string, described: AnyClass, { schemas }: Description): AnyClass {
  if (name === described.name && isLeftToSwagger(described)) return described;
  const schema = schemas[name] as Schema;
  const example = schema.discriminator ? { example: exampleOf({ $ref: COMPONENTS + name }, schemas) } : {};
  const overlay = JSON.stringify({ ...schema, ...example });
  const swaggerModel = Object.defineProperty(class {}, 'name', { value: name });
  // Swagger lays a class's extensions over an empty object schema. Older versions take only a name from `@ApiSchema`.
  Reflect.defineMetadata(
    SWAGGER.extension,
    onDemand(() => ({ type: undefined, properties: undefined, ...JSON.parse(overlay) })),
    swaggerModel,
  );
  return swaggerModel;
}
