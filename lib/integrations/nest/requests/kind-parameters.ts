import {
  type ArgumentMetadata,
  createParamDecorator,
  type ExecutionContext,
  Inject,
  Injectable,
  type OnModuleInit,
  Optional,
  type PipeTransform,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { DefinitionError } from '../../../support/index.js';
import { checkSubject, type Subject } from '../subject.js';
import { describeParameter, whenDecorated } from '../swagger/operations.js';
import { KindPipe } from './kind-pipe.js';
import { errorWriters, inputs, type KindParameter, kindParameters } from './shared-state.js';
import { warnOfSkippedValidators } from './skipped-validators.js';
import { lastStockPipe, pipesAround } from './stock-pipes.js';

/** The options of {@link KindBody}. Those of `ValidationPipe` are laid over the ones of a global `KindPipe`. */
export interface KindBodyOptions extends ValidationPipeOptions {
  /** Takes an array of variants. */
  as?: 'array';
}

// Not Nest's own @Body(): a stock ValidationPipe would see that first, and strip every field that the kind lacks.
const Input = createParamDecorator(({ source }: KindParameter, context: ExecutionContext) =>
  inputOfRequest(source, context),
);

/** A request's body or query string, or a message's payload. */
export function inputOfRequest(source: KindParameter['source'], context: ExecutionContext): unknown {
  if (context.getType() === 'rpc') return context.switchToRpc().getData();
  if (context.getType() === 'ws') return context.switchToWs().getData();
  if (context.getType<string>() === 'graphql') {
    const message = `${context.getClass().name}.${context.getHandler().name} is a GraphQL resolver, which has no ${source}. Take the argument with @KindArgs from sealed-kinds/graphql.`;
    throw new DefinitionError('OPTION_INVALID', message);
  }
  return context.switchToHttp().getRequest<Record<typeof source, unknown>>()[source];
}

/**
 * Decodes the request's body, or a message's payload, into a validated variant, and describes it to Swagger.
 *
 * It needs no module and no global pipe. Async validators are awaited. A kind with `unknownKeys: 'reject'` refuses
 * unknown keys whatever `whitelist` says. In a GraphQL resolver, use `@KindArgs` instead.
 *
 * @param kind - A kind's handle, or one variant's class.
 * @example `create(@KindBody(Orders) order: Of<typeof Orders>) {}`
 */
export function KindBody(kind: Subject, { as, ...options }: KindBodyOptions = {}): ParameterDecorator {
  checkSubject(kind, '@KindBody');
  return decoratorFor({ subject: kind, as, source: 'body', options });
}

/**
 * Decodes the query string into a validated variant, reading numbers, booleans and dates from their text.
 *
 * Swagger lists a parameter for each key of any variant. An object is written as `area[radius]=5`, which Express 5
 * reads only after `app.set('query parser', 'extended')`, and Fastify only with a `querystringParser`.
 *
 * @param kind - A kind's handle, or one variant's class.
 * @example `find(@KindQuery(Filters) filter: Of<typeof Filters>) {}`
 */
export function KindQuery(kind: Subject, options: ValidationPipeOptions = {}): ParameterDecorator {
  checkSubject(kind, '@KindQuery');
  return decoratorFor({ subject: kind, as: undefined, source: 'query', options });
}

// One serves all parameters, since each new ValidationPipe imports its two libraries again.
let defaultPipe: KindPipe | undefined;

function decoratorFor(parameter: KindParameter): ParameterDecorator {
  kindParameters.add(parameter);
  const pipe = (defaultPipe ??= new KindPipe());
  return (target, key, index) => {
    /** Nest makes one for each application. It throws through the `exceptionFactory` of the route's nearest `ValidationPipe`. */
    @Injectable()
    class RoutePipe implements PipeTransform, OnModuleInit {
      private pipe: KindPipe | undefined;

      constructor(
        @Optional() @Inject(ApplicationConfig) private readonly config?: ApplicationConfig,
        @Optional() @Inject(ModulesContainer) private readonly modules?: ModulesContainer,
      ) {}

      // An application need not have `KindModule.forRoot`.
      onModuleInit(): void {
        if (this.modules && this.config) warnOfSkippedValidators(this.modules, this.config);
      }

      transform(value: object, metadata: ArgumentMetadata): unknown {
        return inputs.has(value) ? value : (this.pipe ??= this.makePipe()).transform(value, metadata);
      }

      private makePipe(): KindPipe {
        const writer = lastStockPipe(pipesAround(this.config, target, key as string));
        if (!writer) return pipe;
        const own = new KindPipe();
        errorWriters.set(own, writer);
        return own;
      }
    }
    // Nest silently skips a pipe class that it has not instantiated, but never an object.
    const unlessDecoded: PipeTransform = {
      transform: (value: object, metadata) => (inputs.has(value) ? value : pipe.transform(value, metadata)),
    };
    Input(parameter, RoutePipe, unlessDecoded)(target, key, index);
    whenDecorated(target, key as string, (handler) => describeParameter(handler, parameter));
  };
}
