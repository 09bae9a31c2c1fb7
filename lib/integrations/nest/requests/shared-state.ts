import type { ValidationPipe, ValidationPipeOptions } from '@nestjs/common';
import { type AnyClass, type Issue, shared } from '../../../support/index.js';
import type { Subject } from '../subject.js';

/** What `@KindBody` and `@KindQuery` tell the pipes, as the `data` of their parameter. */
export interface KindParameter {
  readonly subject: Subject;
  readonly as: 'array' | undefined;
  readonly source: 'body' | 'query';
  /** Laid over the options of each `KindPipe` on the route. */
  readonly options: ValidationPipeOptions;
}

/** Every {@link KindParameter}, to tell them from the data of other decorators. */
export const kindParameters = shared('nest parameters', () => new WeakSet<object>());

/** What each decoded argument was made from, so that a second pipe on the route can apply its own options to that. */
export const inputs = shared('nest inputs', () => new WeakMap<object, unknown>());

/** The issues behind each of the pipe's own 400s, which a microservice would turn into "Internal server error". */
export const refusals = shared('nest refusals', () => new WeakMap<object, readonly Issue[]>());

/** For a `KindPipe`: the application's own `ValidationPipe`, such as that of nestjs-i18n, whose `exceptionFactory` it uses. */
export const errorWriters = shared('nest error writers', () => new WeakMap<object, ValidationPipe>());

/** For the `KindPipe` of `forRoot`: the DTOs of the application's routes, which `uncompiled` reports on. */
export const routeDtos = shared('nest route dtos', () => new WeakMap<object, readonly AnyClass[]>());
