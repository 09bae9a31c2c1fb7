import { isConditional, oneOfFieldsOf } from '../../codec/for-adapters.js';
import type { NestedField } from '../../registry/nested-fields.js';
import { lineage } from '../../registry/objects.js';
import type { AnyClass } from '../../registry/types.js';
import { isSubject } from '../subject.js';
import { COMPONENTS } from './both-sides.js';
import { type Described, SWAGGER, typeOf } from './metadata.js';
import { lazyModelOf, modelOf } from './models.js';

const described = new WeakSet<object>();

/**
 * A parameter, response or property with the kind's model as its type, where its type is a kind. For a
 * parameter with a thunk, Swagger ignores `isArray`.
 */
export function withModel(recorded: Described, array?: 'in the type'): Described {
  const { target, isArray } = typeOf(recorded);
  if (isSubject(target)) return { ...recorded, isArray, type: lazyModelOf(target, isArray && array !== undefined) };
  describeDto(target);
  return recorded;
}

/** Describes the fields of a DTO that hold variants, and those of the DTOs inside it. */
export function describeDto(candidate: unknown): void {
  const dto = candidate as AnyClass;
  if (typeof dto !== 'function' || !dto.prototype || described.has(dto) || isSubject(candidate)) return;
  described.add(dto);
  const nested = oneOfFieldsOf(dto);
  const inferred = inferredProperties(dto);
  const keys: string[] = Reflect.getMetadata(SWAGGER.propertyKeys, dto.prototype) ?? [];
  for (const key of new Set([...keys.map((key) => key.slice(1)), ...Object.keys(inferred), ...nested.keys()])) {
    const recorded: Described = { ...inferred[key], ...Reflect.getMetadata(SWAGGER.property, dto.prototype, key) };
    const field = nested.get(key);
    const property = field ? { ...recorded, ...oneOfProperty(dto, key, field) } : withModel(recorded);
    if (property !== recorded) defineProperty(dto, key, property);
  }
}

function oneOfProperty(dto: AnyClass, key: string, { kind, as, nullable, optional }: NestedField): Described {
  const model = lazyModelOf(kind());
  const presence = { required: !optional && !isConditional(dto, key), ...(nullable && { nullable }) };
  if (as === undefined || as === 'array') return { ...presence, type: model, isArray: as === 'array' };
  Reflect.defineMetadata(SWAGGER.extraModels, [...(Reflect.getMetadata(SWAGGER.extraModels, dto) ?? []), model], dto);
  const additionalProperties = {
    get $ref(): string {
      return COMPONENTS + modelOf(kind()).name;
    },
  };
  return { ...presence, type: 'object', additionalProperties };
}

/** What Swagger's compiler plugin has read from the source. */
function inferredProperties(dto: AnyClass): Record<string, Described> {
  const factories = lineage(dto).map((owner) => Object.getOwnPropertyDescriptor(owner, SWAGGER.pluginFactory)?.value);
  return Object.assign({}, ...factories.reverse().map((factory?: () => object) => factory?.()));
}

function defineProperty({ prototype }: AnyClass, key: string, property: Described): void {
  const keys: string[] = Reflect.getMetadata(SWAGGER.propertyKeys, prototype) ?? [];
  Reflect.defineMetadata(SWAGGER.propertyKeys, [...new Set([...keys, `:${key}`])], prototype);
  Reflect.defineMetadata(SWAGGER.property, property, prototype, key);
}
