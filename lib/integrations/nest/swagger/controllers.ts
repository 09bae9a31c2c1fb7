import { PATH_METADATA } from '@nestjs/common/constants.js';
import { CLASS_SERIALIZER_OPTIONS } from '@nestjs/common/serializer/class-serializer.constants.js';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { COMPONENTS } from '../../../json/index.js';
import { type AnyClass, shared } from '../../../support/index.js';
import { argumentsOf, methodsOf, type RouteArgument, updateArguments } from '../handlers.js';
import { withStandard } from '../standard-schemas.js';
import { isSubject, type Subject, subjectOfSchema } from '../subject.js';
import { describeDto, describeLoadedDtos, describingDtos, withSwaggerModel } from './dtos.js';
import { addExtraModel, apiPropertiesOf, lazyType, SWAGGER, type SwaggerRecord } from './metadata.js';
import { checkSwaggerModel, lazySwaggerModel } from './models.js';
import { describeParameter, describeResponse, statusOf } from './operations.js';
import { apiParametersOf, changeParameters } from './parameters.js';

/** As the type of a query, this keeps Swagger from listing any parameter for it. */
class NoKeys {}

/** Several applications may share a controller. */
const described = shared('nest described handlers', () => new WeakSet<object>());

/** Shows Swagger the kinds that controllers name by class or as a `schema`, directly or inside DTOs. */
export function describeControllers(controllers: readonly AnyClass[]): void {
  describingDtos(() => controllers.forEach(describeController));
  describeAgainOnFirstDocument(controllers);
}

function describeController(controller: AnyClass): void {
  replaceKinds(controller);
  for (const [key, handler] of methodsOf(controller)) {
    if (described.has(handler)) continue;
    described.add(handler);
    replaceKinds(handler);
    for (const argument of argumentsOf(controller, key)) describeArgument(controller, key, handler, argument);
    describeSerialized(controller, key, handler);
  }
}

function describeArgument(controller: AnyClass, key: string, handler: object, argument: RouteArgument): void {
  const { source, type, data, schema } = argument;
  const subject = schema ? subjectOfSchema(schema) : isSubject(type) ? type : undefined;
  if (!source) return;
  if (!subject) return describeDto(data || schema ? undefined : type, 'input');
  if (!data) describeParameter(handler, { subject, source, as: undefined });
  if (source !== 'query') return;
  if (!schema && !data) return makeReflectedKeysOptional(handler, type as AnyClass);
  if (schema) hideJsonSchema(controller, key, argument);
  const { recorded } = apiParametersOf(handler);
  // An `@ApiQuery` for this key wins.
  if (data && recorded.some((it) => it.in === source && it.name === data)) return;
  const parameter = data ? objectParameter(handler, data, subject) : { in: source, name: undefined, type: NoKeys };
  changeParameters(handler, { recorded: [...recorded, parameter] });
}

/** A kind under one key of a query. Given a `type`, an older Swagger would list that class's properties instead. */
function objectParameter(handler: object, name: unknown, subject: Subject): SwaggerRecord {
  const swaggerModel = lazySwaggerModel(subject, 'input');
  addExtraModel(handler, swaggerModel);
  return {
    in: 'query',
    name,
    style: 'deepObject',
    explode: true,
    type: undefined,
    get schema(): SwaggerRecord {
      return { $ref: COMPONENTS + (swaggerModel() as AnyClass).name };
    },
  };
}

/** Swagger would list a query's `schema` too, under the same names but as input only. */
function hideJsonSchema(controller: AnyClass, key: string, argument: RouteArgument): void {
  const schema = argument.schema as StandardSchemaV1;
  const { version, vendor, validate } = schema['~standard'];
  updateArguments(controller, key, [argument], () => ({ schema: withStandard(schema, { version, vendor, validate }) }));
}

/** Swagger lists each property of a bare `@Query()`'s class, also one that input cannot write or spells otherwise. */
function makeReflectedKeysOptional(handler: object, target: AnyClass): void {
  const reflected = (): SwaggerRecord[] =>
    [...apiPropertiesOf(target)].map(([key, { name = key }]) => ({ name, in: 'query', required: false }));
  // These come first, so that the kind's own description of a key replaces them.
  changeParameters(handler, { queries: [reflected, ...apiParametersOf(handler).queries] });
}

/** Describes a route's response by its `@SerializeOptions({ schema })`, unless it has been given a type. */
function describeSerialized(controller: AnyClass, key: string, handler: object): void {
  const schemas = [handler, controller].map((owner) => Reflect.getMetadata(CLASS_SERIALIZER_OPTIONS, owner)?.schema);
  const subject = subjectOfSchema(schemas[0] ?? schemas[1]);
  const status = statusOf(handler);
  if (!subject || !Reflect.hasMetadata(PATH_METADATA, handler) || status === 204) return;
  const given: SwaggerRecord = Reflect.getMetadata(SWAGGER.responses, handler)?.[status] ?? {};
  const emitted: unknown = Reflect.getMetadata('design:returntype', controller.prototype, key);
  const isTyped = given.schema || given.content || given.standardSchema || (given.type && given.type !== Object);
  if (isTyped || [String, Number, Boolean].includes(emitted as never)) return;
  describeResponse(handler, subject, { as: given.isArray || emitted === Array ? 'array' : undefined });
}

/** Puts each kind's Swagger model in place of its class, in what Swagger's decorators recorded on a controller or a handler. */
function replaceKinds(holder: object): void {
  const { recorded } = apiParametersOf(holder);
  if (recorded.length > 0) changeParameters(holder, { recorded: recorded.map((it) => withSwaggerModel(it, 'input')) });
  update(SWAGGER.responses, holder, (responses: Record<string, SwaggerRecord>) =>
    Object.fromEntries(
      Object.entries(responses).map(([status, response]) => [status, withSwaggerModel(response, 'output')]),
    ),
  );
  update(SWAGGER.extraModels, holder, (models: unknown[]) => {
    models.forEach(checkSwaggerModel);
    // Nothing says where these are used.
    for (const model of models) for (const side of ['input', 'output'] as const) describeDto(model, side);
    return models.map((model) => (isSubject(model) ? lazySwaggerModel(model, 'input') : model));
  });
}

function update<T>(key: string, holder: object, change: (recorded: T) => T): void {
  if (Reflect.hasOwnMetadata(key, holder))
    Reflect.defineMetadata(key, change(Reflect.getMetadata(key, holder)), holder);
}

/**
 * Under SWC, Swagger's plugin writes its records to a file, which `SwaggerModule.loadPluginMetadata` loads after start-up.
 * So each controller gets an extra model that describes nothing, but reads those records when Swagger first calls it.
 */
function describeAgainOnFirstDocument(controllers: readonly AnyClass[]): void {
  let isDone = false;
  const readLoaded = lazyType(() => {
    if (!isDone) {
      describingDtos(() => {
        describeLoadedDtos();
        controllers.forEach(replaceReturnedKinds);
      });
    }
    isDone = true;
    // Swagger ignores an extra model that is not a class.
    return {};
  });
  for (const controller of controllers) addExtraModel(controller, readLoaded);
}

/** The plugin records each handler's return type. */
function replaceReturnedKinds(controller: AnyClass): void {
  const factory: (() => Record<string, SwaggerRecord>) | undefined = Reflect.get(controller, SWAGGER.pluginFactory);
  if (!factory || !Object.hasOwn(controller, SWAGGER.pluginFactory)) return;
  const responses = Object.entries(factory()).map(([key, response]) => [key, withSwaggerModel(response, 'output')]);
  Reflect.set(controller, SWAGGER.pluginFactory, () => Object.fromEntries(responses));
}
