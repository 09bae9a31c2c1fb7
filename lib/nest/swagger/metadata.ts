/** The keys that @nestjs/swagger reads. Writing them directly keeps that package an optional peer. */
export const SWAGGER = {
  parameters: 'swagger/apiParameters',
  responses: 'swagger/apiResponse',
  extraModels: 'swagger/apiExtraModels',
  schema: 'swagger/apiSchema',
  property: 'swagger/apiModelProperties',
  propertyKeys: 'swagger/apiModelPropertiesArray',
  /** The static method that Swagger's compiler plugin adds to a class. */
  pluginFactory: '_OPENAPI_METADATA_FACTORY',
} as const;

/** What Swagger has recorded about a parameter, a response or a property. */
export interface Described {
  type?: unknown;
  isArray?: boolean;
  [option: string]: unknown;
}

/** The class that a `type` option names, and whether it is an array of them. Swagger knows a thunk by its name. */
export function typeOf({ type, isArray }: Described): { target: unknown; isArray: boolean } {
  const named: unknown = typeof type === 'function' && type.name === 'type' ? type() : type;
  return Array.isArray(named) ? { target: named[0], isArray: true } : { target: named, isArray: isArray === true };
}
