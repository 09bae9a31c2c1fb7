import { holdsVariants } from '../../codec/for-adapters.js';
import { kindOf } from '../../registry/table.js';
import type { AnyClass } from '../../registry/types.js';
import { isSubject, type Subject } from '../subject.js';
import { annotate, type Component, COMPONENTS, componentsOf, type Schema } from './both-sides.js';
import { exampleOf } from './example.js';
import { type Described, SWAGGER } from './metadata.js';

const PROSE = ['description', 'example', 'deprecated', 'title'];

const models = new WeakMap<AnyClass, AnyClass>();

/**
 * A class that stands for a kind or a variant before Swagger, and brings along all the schemas that it refers to.
 * The user's own class will not do: a variant would inherit its kind's list of them, and Swagger would never finish.
 */
export function modelOf(subject: Subject): AnyClass {
  let model = models.get(kindOf(subject));
  if (!model) {
    const { name, components } = componentsOf(subject);
    annotateAll(components);
    model = modelFor(name, components.get(name) as Component);
    const others = [...components].filter(([other]) => other !== name).map((named) => modelFor(...named));
    Reflect.defineMetadata(SWAGGER.extraModels, others, model);
    models.set(kindOf(subject), model);
  }
  return model;
}

/** {@link modelOf} as a `type` option that Swagger reads later: an application without Swagger never builds it. */
export function lazyModelOf(subject: Subject, inArray = false): () => unknown {
  const type = (): unknown => (inArray ? [modelOf(subject)] : modelOf(subject));
  // Swagger knows a thunk by its name, which a minifier would change.
  return Object.defineProperty(type, 'name', { value: 'type' });
}

function annotateAll(components: Map<string, Component>): void {
  for (const [name, { schema, described }] of components) {
    components.set(name, { schema: withProse(schema, described), described });
  }
  // From a copy, so that a kind's example is the same whichever kind brought it into the document.
  const bare = new Map(components);
  for (const [name, { schema, described }] of bare) {
    if (!schema.discriminator) continue;
    components.set(name, { schema: { ...schema, example: exampleOf({ $ref: COMPONENTS + name }, bare) }, described });
  }
}

function modelFor(name: string, { schema, described }: Component): AnyClass {
  if (swaggerDescribes(described, name)) return described;
  const model = Object.defineProperty(class {}, 'name', { value: name });
  // Swagger lays this over an empty object schema.
  const overlay = { name, type: undefined, properties: undefined, ...schema };
  Reflect.defineMetadata(SWAGGER.schema, [overlay], model);
  return model;
}

/** Whether Swagger has a schema of its own under this name, which a second one would contradict. */
function swaggerDescribes(target: AnyClass, name: string): boolean {
  if (isSubject(target as unknown) || holdsVariants(target) || name !== target.name) return false;
  if (Reflect.hasOwnMetadata(SWAGGER.schema, target)) return false;
  return Reflect.hasMetadata(SWAGGER.propertyKeys, target.prototype) || SWAGGER.pluginFactory in target;
}

/** Adds what `@ApiProperty` says for human readers. Types and limits come from the validators, which are what runs. */
function withProse(schema: Schema, { prototype }: AnyClass): Schema {
  if (!schema.properties) return schema;
  const properties = Object.entries(schema.properties).map(([key, property]) => {
    const recorded: Described = Reflect.getMetadata(SWAGGER.property, prototype, key) ?? {};
    const prose = Object.entries(recorded).filter(([option]) => PROSE.includes(option));
    return [key, prose.length > 0 ? annotate(property, Object.fromEntries(prose)) : property];
  });
  return { ...schema, properties: Object.fromEntries(properties) };
}
