import { RequestMethod } from '@nestjs/common';
import { HTTP_CODE_METADATA, METHOD_METADATA } from '@nestjs/common/constants.js';
import type { Side } from '../../../json/index.js';
import { kindOf } from '../../../registry/index.js';
import { nameOf } from '../../../support/index.js';
import type { KindParameter } from '../requests/shared-state.js';
import type { KindResponseOptions } from '../responses/kind-response.js';
import type { Subject } from '../subject.js';
import { addExtraModel, SWAGGER, type SwaggerRecord } from './metadata.js';
import { lazySwaggerModel } from './models.js';
import { apiParametersOf, changeParameters } from './parameters.js';
import { queryKeysOf } from './query-keys.js';

/** Runs on a handler once its other decorators have, whatever their order. No application can start before then. */
export function whenDecorated(controller: object, key: PropertyKey, describe: (handler: object) => void): void {
  void Promise.resolve().then(() => describe(Reflect.get(controller, key)));
}

/** Describes a body or a query string, unless `@ApiBody` or `@ApiQuery` has given it a type of its own. */
export function describeParameter(
  handler: object,
  { subject, as, source }: Pick<KindParameter, 'subject' | 'as' | 'source'>,
  side: Side = 'input',
): void {
  const { recorded, queries } = apiParametersOf(handler);
  const name = source === 'query' ? nameOf(kindOf(subject)) : undefined;
  const given = recorded.find((other) => other.in === source && (source === 'body' || other.name === name));
  if (given && (given.schema || given.type !== String)) return;
  const others = recorded.filter((other) => other !== given);
  const type = lazySwaggerModel(subject, side, as === 'array');
  if (source === 'query') {
    addExtraModel(handler, type);
    changeParameters(handler, { recorded: others, queries: [...queries, () => queryKeysOf(subject)] });
  } else {
    // Nest 12 would describe a `schema` option by itself, as input only and under the same names.
    const described = { in: source, required: true, ...given, type, standardSchema: undefined };
    changeParameters(handler, { recorded: [...others, described] });
  }
}

/** Describes a body that is a JSON Merge Patch of a kind, a variant or a DTO. */
export function describePatch(handler: object, subject: Subject): void {
  describeParameter(handler, { subject, as: undefined, source: 'body' }, 'patch');
  if (Reflect.hasMetadata(SWAGGER.consumes, handler)) return;
  Reflect.defineMetadata(SWAGGER.consumes, ['application/json', 'application/merge-patch+json'], handler);
}

/** Describes a response, and keeps what `@ApiResponse` has said about it. */
export function describeResponse(handler: object, subject: Subject, options: KindResponseOptions): void {
  const responses: Record<number, SwaggerRecord> = Reflect.getMetadata(SWAGGER.responses, handler) ?? {};
  const status = options.status ?? statusOf(handler);
  const described = {
    ...responses[status],
    description: options.description ?? responses[status]?.description ?? '',
    type: lazySwaggerModel(subject, 'output'),
    isArray: options.as === 'array',
  };
  Reflect.defineMetadata(SWAGGER.responses, { ...responses, [status]: described }, handler);
}

/** The status that a route answers with, unless it fails. */
export function statusOf(handler: object): number {
  const isPost = Reflect.getMetadata(METHOD_METADATA, handler) === RequestMethod.POST;
  return Reflect.getMetadata(HTTP_CODE_METADATA, handler) ?? (isPost ? 201 : 200);
}
