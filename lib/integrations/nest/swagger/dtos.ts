import type { Side } from '../../../json/index.js';
import {
  expectClass,
  type FieldModel,
  holdsSecrets,
  mayHaveHeldFields,
  modelOf,
  reachableClasses,
  readingManyClasses,
  type Shape,
  shapeOfSubject,
  takesEmpty,
  within,
} from '../../../model/index.js';
import type { AnyClass } from '../../../support/index.js';
import { isSubject, subjectOfSchema } from '../subject.js';
import { dtoSides, exposuresOf, SAMPLES } from './hooks.js';
import {
  addExtraModel,
  apiPropertiesOf,
  lazyType,
  onDemand,
  replaceProperty,
  SWAGGER,
  type SwaggerRecord,
  swaggerTypeOf,
} from './metadata.js';
import { checkSwaggerModel, lazySwaggerModel, type SwaggerSchema, swaggerSchemaOf } from './models.js';

const NO_FIELDS: ReadonlyMap<string, FieldModel> = new Map();

/** The DTOs that had no records from Swagger's plugin when they were described. */
const withoutPlugin = new Set<AnyClass>();

/** A parameter or a response with a Swagger model as its type, where its type or its `standardSchema` is a kind. */
export function withSwaggerModel(recorded: SwaggerRecord, side: Side): SwaggerRecord {
  if (checkSwaggerModel(recorded.type)) return recorded;
  const { target, isArray } = swaggerTypeOf(recorded);
  const { standardSchema, ...rest } = recorded;
  const subject = standardSchema ? subjectOfSchema(standardSchema) : isSubject(target) ? target : undefined;
  // For a parameter with a thunk, Swagger ignores `isArray`.
  if (subject) return { ...rest, isArray, type: lazySwaggerModel(subject, side, isArray && side === 'input') };
  describeDto(target, side);
  return recorded;
}

/** The DTOs that have been named, and that {@link describingDtos} has yet to describe. */
const waiting: [unknown, Side][] = [];

/** Has the fields of a DTO described that Swagger cannot describe: those that hold kinds, scalars or secrets. */
export function describeDto(candidate: unknown, side: Side): void {
  waiting.push([candidate, side]);
}

/** Runs something that names DTOs, and then describes them all, at any depth. */
export function describingDtos(nameDtos: () => void): void {
  const errors: unknown[] = [];
  // A mistake in one class must not leave the others undescribed, since another application may share them.
  function attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      errors.push(error);
    }
  }
  readingManyClasses(() => {
    attempt(nameDtos);
    const named = waiting.splice(0);
    const dtos = named.map(([candidate]) => candidate).filter(isDto);
    expectAll(dtos);
    for (const [candidate, side] of named) attempt(() => describeFields(candidate, side));
  });
  if (errors.length > 0) throw errors[0];
}

function isDto(candidate: unknown): candidate is AnyClass {
  return typeof candidate === 'function' && !!candidate.prototype && !isSubject(candidate);
}

/** Notes the DTOs before any is read. It is only for speed, so a thunk that throws is left to whoever needs its class. */
function expectAll(dtos: readonly AnyClass[]): void {
  try {
    for (const dto of reachableClasses(dtos, nestedDtosOf)) expectClass(dto);
  } catch {
    return;
  }
}

function nestedDtosOf(dto: AnyClass): AnyClass[] {
  return [...apiPropertiesOf(dto).values()].map((options) => swaggerTypeOf(options).target).filter(isDto);
}

function describeFields(dto: unknown, side: Side): void {
  if (!isDto(dto)) return;
  const sides = dtoSides.get(dto) ?? new Set();
  if (sides.has(side)) return;
  dtoSides.set(dto, sides.add(side));
  if (!Object.hasOwn(dto, SWAGGER.pluginFactory)) withoutPlugin.add(dto);
  const recorded = apiPropertiesOf(dto);
  const fields = mayHaveHeldFields(dto) ? modelOf(dto).fields : NO_FIELDS;
  if (recorded.size + fields.size === 0) return;
  const isShown = (field: FieldModel): boolean => Object.values(exposuresOf(field)).some(({ hidden }) => !hidden);
  const held = [...fields.values()].filter((field) => field.held && isShown(field)).map(({ key }) => key);
  for (const key of new Set([...recorded.keys(), ...held])) {
    const options = recorded.get(key) ?? {};
    const field = fields.get(key);
    if (field?.held) {
      describeField(dto, key, () => heldField(field, options, sides));
      continue;
    }
    const { target, isArray } = swaggerTypeOf(options);
    if (isSubject(target) || isSecretClass(target)) {
      const shape = (): Shape => within(isArray ? 'array' : undefined, shapeOfSubject(target as AnyClass));
      describeField(dto, key, () => ({ shape: shape(), options }));
    } else {
      describeFields(target, side);
    }
  }
}

/** Describes those DTOs once more whose records from Swagger's plugin have been loaded since. */
export function describeLoadedDtos(): void {
  for (const dto of [...withoutPlugin].filter((it) => Object.hasOwn(it, SWAGGER.pluginFactory))) {
    const sides = dtoSides.get(dto) ?? [];
    withoutPlugin.delete(dto);
    dtoSides.delete(dto);
    for (const side of sides) describeFields(dto, side);
  }
}

/** What a field holds, and Swagger's options for it. */
interface SwaggerField {
  readonly shape: Shape;
  readonly options: SwaggerRecord;
}

function heldField(field: FieldModel, recorded: SwaggerRecord, sides: ReadonlySet<Side>): SwaggerField {
  const { held, isConditional } = field;
  const { input, output } = exposuresOf(field);
  const isEverHidden = (sides.has('input') && input.hidden) || (sides.has('output') && output.hidden);
  const { name } = sides.has('input') ? input : output;
  const options = {
    // Beside a name, Swagger 7 puts a reference in `allOf`.
    ...(name !== field.key && { name }),
    ...recorded,
    required: !takesEmpty(field, undefined) && !isConditional && !isEverHidden,
    ...(held?.nullable && { nullable: true }),
    ...(input.hidden !== output.hidden && { [output.hidden ? 'writeOnly' : 'readOnly']: true }),
  };
  return { shape: field.shape(), options };
}

/** Swagger's options that say what a field holds, which our schema says instead. */
const SHAPE_OPTIONS = ['nullable', 'oneOf', 'anyOf', 'allOf', 'discriminator'];

function describeField(dto: AnyClass, key: string, read: () => SwaggerField): void {
  let known: [SwaggerSchema, SwaggerRecord] | undefined;
  const described = (): [SwaggerSchema, SwaggerRecord] =>
    (known ??= swaggerFieldOf(read(), dtoSides.get(dto) as Set<Side>));
  const property = onDemand(() => asProperty(...described()));
  replaceProperty(dto, key, property);
  const swaggerModel = lazyType(() => {
    // Restored for each document: Swagger replaces it by a copy, which it may then rewrite for OpenAPI 3.1.
    Reflect.defineMetadata(SWAGGER.property, property, dto.prototype, key);
    // Swagger ignores an extra model that is not a class.
    return described()[0].swaggerModel ?? {};
  });
  addExtraModel(dto, swaggerModel);
}

function swaggerFieldOf({ shape, options }: SwaggerField, sides: ReadonlySet<Side>): [SwaggerSchema, SwaggerRecord] {
  const isSecret = holdsSecrets(shape);
  const dropped = [...SHAPE_OPTIONS, ...(isSecret ? SAMPLES : [])].filter((option) => option in options);
  return [
    swaggerSchemaOf(shape, [...sides].sort(), options.nullable === true),
    {
      ...options,
      // Swagger would fill a missing key again from what its compiler plugin has read.
      ...Object.fromEntries(dropped.map((option) => [option, undefined])),
      // A DTO has one schema, so one that is also sent cannot demand a secret.
      ...(isSecret && sides.has('output') && { required: false }),
    },
  ];
}

/** A schema in the form that Swagger copies into a property as it is. */
function asProperty({ schema, swaggerModel, isKind }: SwaggerSchema, options: SwaggerRecord): SwaggerRecord {
  const isAnnotated = Object.keys(options).some((option) => !['name', 'required', 'type', 'isArray'].includes(option));
  // Swagger would put an annotated kind in `allOf`, for which client generators drop its union.
  if ('$ref' in schema && !(isKind && isAnnotated)) return { ...options, type: swaggerModel, isArray: false };
  const copy = structuredClone(schema);
  const isPlain = 'type' in copy && !['required', 'allOf', 'anyOf', 'oneOf'].some((keyword) => keyword in copy);
  if (isPlain) return { ...options, ...copy, isArray: false };
  // Swagger demands a type, and leaves it out beside a choice.
  const isChoice = !('type' in copy) && ['allOf', 'anyOf', 'oneOf'].some((keyword) => keyword in copy);
  return { ...options, ...(isChoice ? copy : { oneOf: [copy] }), type: Object, isArray: false };
}

function isSecretClass(candidate: unknown): boolean {
  return typeof candidate === 'function' && holdsSecrets(shapeOfSubject(candidate as AnyClass));
}
