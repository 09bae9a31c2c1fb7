import {
  apiComponentsOf,
  COMPONENTS,
  type Description,
  jsonSchemaOf,
  type Schema,
  type Side,
} from '../../../json/index.js';
import { type Shape, shapeOfSubject } from '../../../model/index.js';
import { kindOf } from '../../../registry/index.js';
import { type AnyClass, checkPeer, perClass } from '../../../support/index.js';
import type { Subject } from '../subject.js';
import { exampleOf } from './example.js';
import { hooks, isLeftToSwagger } from './hooks.js';
import { onDemand, SWAGGER, thunk } from './metadata.js';

/** A schema, as Swagger can be shown it. */
export interface Presented {
  readonly schema: Schema;
  /** A class that makes Swagger list every schema that this one refers to. Where this is a reference, it stands for it. */
  readonly standIn: AnyClass | undefined;
  /** Whether it is a reference to a kind. */
  readonly isKind: boolean;
}

const subjects = new WeakMap<object, [Subject, Side]>();
const checkedSides = perClass(() => new Set<Side>());
const standIns = new WeakMap<AnyClass, Partial<Record<Side, AnyClass>>>();

/**
 * A `type` option that stands for a kind or a variant on one side. The user's own class will not do: a variant would
 * inherit its kind's list of further schemas, and Swagger would never finish.
 */
export function standInFor(subject: Subject, side: Side, inArray = false): () => unknown {
  const type = thunk(() => {
    const bySide = standIns.get(kindOf(subject)) ?? {};
    standIns.set(kindOf(subject), bySide);
    const standIn = (bySide[side] ??= present(shapeOfSubject(subject), [side]).standIn);
    return inArray ? [standIn] : standIn;
  });
  subjects.set(type, [subject, side]);
  return type;
}

/**
 * Whether a `type` option is from {@link standInFor}. If so, throws for a mistake in its classes, as describing them
 * would. They are not described yet, since Swagger's plugin may still load its records.
 */
export function checkStandIn(type: unknown): boolean {
  const [subject, side] = subjects.get(type as object) ?? [];
  if (!subject || !side) return false;
  const sides = checkedSides(kindOf(subject));
  if (!sides.has(side)) jsonSchemaOf(shapeOfSubject(subject), { target: 'openapi-3.0', side });
  sides.add(side);
  return true;
}

/** Describes a shape for Swagger, which takes named schemas only from classes. */
export function present(shape: Shape, sides: readonly Side[], nullable?: boolean): Presented {
  checkPeer('Describing kinds', { name: '@nestjs/swagger', from: '7.1.16' });
  const description = apiComponentsOf(shape, sides, hooks, nullable);
  const classes = [...description.classes].map(([name, described]) => classFor(name, described, description));
  // A class that is left to Swagger brings along what it refers to by itself.
  const left = new Set(description.classes.values());
  const own = classes.find((candidate) => !left.has(candidate));
  if (own)
    Reflect.defineMetadata(
      SWAGGER.extraModels,
      classes.filter((other) => other !== own),
      own,
    );
  const standIn = own ?? classes[0];
  return { schema: description.schema, standIn, isKind: shape.is === 'kind' && !shape.only };
}

function classFor(name: string, described: AnyClass, { schemas }: Description): AnyClass {
  if (name === described.name && isLeftToSwagger(described)) return described;
  const schema = schemas[name] as Schema;
  const example = schema.discriminator ? { example: exampleOf({ $ref: COMPONENTS + name }, schemas) } : {};
  const overlay = JSON.stringify({ ...schema, ...example });
  const standIn = Object.defineProperty(class {}, 'name', { value: name });
  // Swagger lays a class's extensions over an empty object schema. Older versions take only a name from `@ApiSchema`.
  Reflect.defineMetadata(
    SWAGGER.extension,
    onDemand(() => ({ type: undefined, properties: undefined, ...JSON.parse(overlay) })),
    standIn,
  );
  return standIn;
}
