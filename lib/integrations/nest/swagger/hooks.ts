import { TransformationType } from 'class-transformer';
import { annotate, type ApiHooks, type Schema, type Side } from '../../../json/index.js';
import {
  type Exposure,
  type FieldModel,
  holdsVariants,
  leafOf,
  modelOf,
  reachableClasses,
  wireName,
} from '../../../model/index.js';
import type { Naming } from '../../../registry/index.js';
import { type AnyClass, isObject, perClass } from '../../../support/index.js';
import { isSubject } from '../subject.js';
import { apiPropertiesOf, SWAGGER, type SwaggerRecord, swaggerTypeOf } from './metadata.js';

const PROSE = ['description', 'example', 'deprecated', 'title'];
/** Swagger's options that show a value, which a secret must not. */
export const SAMPLES = ['example', 'examples', 'default'];

const SIMPLE_TYPES = new Map<unknown, Schema>([
  ...[String, Number, Boolean].map((type) => [type, { type: type.name.toLowerCase() }] as const),
  ...['string', 'number', 'integer', 'boolean'].map((type) => [type, { type }] as const),
  [Date, { type: 'string', format: 'date-time' }],
]);

/** The DTOs that Swagger describes by itself because a controller names them, with the sides that they are used on. */
export const dtoSides = new WeakMap<AnyClass, Set<Side>>();

/** Swagger rewrites a class's records as it describes the class. A schema that changed with them would get a second name. */
const originalPropertiesOf = perClass(apiPropertiesOf);

/** What our schemas take from Swagger's records. */
export const swaggerHooks: ApiHooks = {
  // Types and limits come from the validators, which are what runs. Swagger's records only fill in where they are silent.
  describeField(owner, key, schema, isSecret) {
    const recorded = originalPropertiesOf(owner).get(key) ?? {};
    const field = modelOf(owner).fields.get(key);
    // What a `@Transform` sends need not be of the field's type.
    const isSentAsItIs = !field || exposuresOf(field).output.transforms.length === 0;
    const isSilent = Object.keys(schema).every((keyword) => keyword === 'readOnly' || keyword === 'writeOnly');
    const prose = Object.entries(recorded).filter(
      ([option]) => PROSE.includes(option) && !(isSecret && SAMPLES.includes(option)),
    );
    return annotate(schema, { ...(isSilent && isSentAsItIs && simpleTypeOf(recorded)), ...Object.fromEntries(prose) });
  },
  keysOf: (owner) => [...originalPropertiesOf(owner).keys()],
  isNameTaken(target, naming) {
    return isRenamed(target, naming) || (dtoSides.has(target) && !isLeftToSwagger(target));
  },
};

/** Whether a variant's schema can refer to Swagger's own schema of a class, which must then be right at every depth. */
export function isLeftToSwagger(target: AnyClass): boolean {
  for (const owner of reachableClasses([target], listedClassesOf)) if (!hasRightSchema(owner)) return false;
  return true;
}

function listedClassesOf(owner: AnyClass): AnyClass[] {
  const listed = [...modelOf(owner).fields.values()].filter(({ key }) => apiPropertiesOf(owner).has(key));
  return listed.map(({ shape }) => leafOf(shape())).flatMap((leaf) => (leaf.is === 'class' ? [leaf.target] : []));
}

function hasRightSchema(target: AnyClass): boolean {
  if (isSubject(target as unknown) || holdsVariants(target) || Reflect.hasOwnMetadata(SWAGGER.schema, target))
    return false;
  const recorded = apiPropertiesOf(target);
  const isRight = (field: FieldModel): boolean => {
    const listed = recorded.get(field.key);
    const { input, output } = exposuresOf(field);
    if (!listed || input.hidden || output.hidden) return !listed && input.hidden && output.hidden;
    return [input, output].every(({ name }) => name === (listed.name ?? field.key));
  };
  return recorded.size > 0 && [...modelOf(target).fields.values()].every(isRight);
}

/** How a field is named, hidden and transformed on each side. */
export function exposuresOf({ exposure }: FieldModel): Record<'input' | 'output', Exposure> {
  return { input: exposure(TransformationType.PLAIN_TO_CLASS), output: exposure(TransformationType.CLASS_TO_PLAIN) };
}

/** Whether a kind's `naming` gives a class other keys than Swagger knows. */
function isRenamed(target: AnyClass, naming: Naming | undefined): boolean {
  return (
    naming !== undefined &&
    !isSubject(target as unknown) &&
    [...apiPropertiesOf(target)].some(([key, { name }]) => !name && wireName(key, naming) !== key)
  );
}

/** `@ApiProperty` has listed an enum's values by now, but the plugin gives the enum itself. */
function enumSchemaOf({ enum: given, nullable, isArray }: SwaggerRecord): Schema | undefined {
  if (!isObject(given)) return undefined;
  // A numeric enum also maps each number to its name.
  const members = Object.entries(given).filter(([key]) => Array.isArray(given) || Number.isNaN(Number(key)));
  const values = members.map(([, value]) => value as unknown).filter((value) => value !== null);
  const [type, ...others] = new Set(values.map((value) => typeof value));
  if (!type || others.length > 0) return undefined;
  return { type, enum: nullable === true && !isArray ? [...values, null] : values };
}

function simpleTypeOf(recorded: SwaggerRecord): Schema | undefined {
  const { target, isArray } = swaggerTypeOf(recorded);
  const type = enumSchemaOf(recorded) ?? SIMPLE_TYPES.get(target);
  if (!type) return undefined;
  const element = { ...type, ...(typeof recorded.format === 'string' && { format: recorded.format }) };
  return {
    ...(isArray ? { type: 'array', items: element } : element),
    ...(recorded.nullable === true && { nullable: true }),
  };
}
