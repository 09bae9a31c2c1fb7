import { type AnyClass, lineage } from '../../../support/index.js';

/** The keys that @nestjs/swagger reads. Writing them directly keeps that package an optional peer. */
export const SWAGGER = {
  parameters: 'swagger/apiParameters',
  responses: 'swagger/apiResponse',
  consumes: 'swagger/apiConsumes',
  extraModels: 'swagger/apiExtraModels',
  schema: 'swagger/apiSchema',
  extension: 'swagger/apiExtension',
  property: 'swagger/apiModelProperties',
  /** Which options of a property were written by hand. */
  explicitOptions: 'swagger/apiModelPropertyExplicitOptions',
  propertyKeys: 'swagger/apiModelPropertiesArray',
  /** The static method that Swagger's compiler plugin adds to a class. */
  pluginFactory: '_OPENAPI_METADATA_FACTORY',
} as const;

/** What Swagger has recorded about a parameter, a response or a property. */
export interface SwaggerRecord {
  type?: unknown;
  isArray?: boolean;
  [option: string]: unknown;
}

/** The class that a `type` option names, and whether it is an array of them. Swagger knows a thunk by its name. */
export function swaggerTypeOf({ type, isArray }: SwaggerRecord): { target: unknown; isArray: boolean } {
  const named: unknown = typeof type === 'function' && type.name === 'type' ? type() : type;
  return Array.isArray(named) ? { target: named[0], isArray: true } : { target: named, isArray: isArray === true };
}

/** A `type` option that Swagger reads later, so that an application without Swagger never builds it. */
export function lazyType(give: () => unknown): () => unknown {
  // Swagger knows a thunk by its name, which a minifier would change.
  return Object.defineProperty(() => give(), 'name', { value: 'type' });
}

/**
 * An object that is made anew whenever Swagger reads it. So it costs nothing without Swagger, and Swagger, which
 * rewrites a 3.1 document in place, cannot change it for the next document.
 */
export function onDemand(make: () => SwaggerRecord): SwaggerRecord {
  return new Proxy<SwaggerRecord>(
    {},
    {
      get: (_, key) => Reflect.get(make(), key) as unknown,
      has: (_, key) => key in make(),
      ownKeys: () => Reflect.ownKeys(make()),
      getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(make(), key),
    },
  );
}

/** What `@ApiProperty` and Swagger's compiler plugin say about the properties of a class. */
export function apiPropertiesOf(target: AnyClass): Map<string, SwaggerRecord> {
  const inferred: Record<string, SwaggerRecord> = {};
  for (const owner of SWAGGER.pluginFactory in target ? lineage(target).reverse() : []) {
    const factory: (() => object) | undefined = Object.getOwnPropertyDescriptor(owner, SWAGGER.pluginFactory)?.value;
    Object.assign(inferred, factory?.());
  }
  const listed: string[] = Reflect.getMetadata(SWAGGER.propertyKeys, target.prototype) ?? [];
  const keys = [...listed.map((key) => key.slice(1)), ...Object.keys(inferred)];
  return new Map(keys.map((key) => [key, { ...inferred[key], ...recordedOn(target, key) }]));
}

/** For each record from {@link replaceProperty}: the user's own `@ApiProperty` record that it replaced. */
const originalRecords = new WeakMap<SwaggerRecord, SwaggerRecord>();

/** What the user's `@ApiProperty` says about one property. */
function recordedOn({ prototype }: AnyClass, key: string): SwaggerRecord | undefined {
  const recorded: SwaggerRecord | undefined = Reflect.getMetadata(SWAGGER.property, prototype, key);
  return recorded && (originalRecords.get(recorded) ?? recorded);
}

/** Shows Swagger a property in place of what was recorded for it. */
export function replaceProperty(target: AnyClass, key: string, property: SwaggerRecord): void {
  const { prototype } = target;
  originalRecords.set(property, recordedOn(target, key) ?? {});
  const keys: string[] = Reflect.getMetadata(SWAGGER.propertyKeys, prototype) ?? [];
  Reflect.defineMetadata(SWAGGER.propertyKeys, [...new Set([...keys, `:${key}`])], prototype);
  Reflect.defineMetadata(SWAGGER.property, property, prototype, key);
  const explicit: string[] = Reflect.getMetadata(SWAGGER.explicitOptions, prototype, key) ?? [];
  const kept = explicit.filter((option) => option !== 'type');
  if (kept.length < explicit.length) Reflect.defineMetadata(SWAGGER.explicitOptions, kept, prototype, key);
}

/** Makes Swagger describe one more class wherever it describes this class or handler. */
export function addExtraModel(target: object, model: unknown): void {
  Reflect.defineMetadata(
    SWAGGER.extraModels,
    [...(Reflect.getMetadata(SWAGGER.extraModels, target) ?? []), model],
    target,
  );
}
