import {
  createParamDecorator,
  type ExecutionContext,
  type PipeTransform,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { inputs, type KindParameter, kindParameters, KindPipe } from './kind-pipe.js';
import { checkSubject, type Subject } from './subject.js';
import { describeParameter, whenDecorated } from './swagger/operations.js';

/** The options of {@link KindBody}. Those of `ValidationPipe` are laid over the ones of a global `KindPipe`. */
export interface KindBodyOptions extends ValidationPipeOptions {
  /** Takes an array of variants. */
  as?: 'array';
}

// Not Nest's own @Body(): a stock ValidationPipe would see that first, and strip every field that the kind lacks.
const Input = createParamDecorator(({ source }: KindParameter, context: ExecutionContext): unknown => {
  if (context.getType() === 'rpc') return context.switchToRpc().getData();
  if (context.getType() === 'ws') return context.switchToWs().getData();
  return context.switchToHttp().getRequest<Record<typeof source, unknown>>()[source];
});

/**
 * Decodes the request's body, or a message's payload, into a validated variant, and describes it to Swagger.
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
 * @param kind - A kind's handle, or one variant's class.
 * @example `find(@KindQuery(Filters) filter: Of<typeof Filters>) {}`
 */
export function KindQuery(kind: Subject, options: ValidationPipeOptions = {}): ParameterDecorator {
  checkSubject(kind, '@KindQuery');
  return decoratorFor({ subject: kind, as: undefined, source: 'query', options });
}

function decoratorFor(parameter: KindParameter): ParameterDecorator {
  kindParameters.add(parameter);
  const pipe = new KindPipe();
  const unlessDecoded: PipeTransform = {
    transform: (value: object, metadata) => (inputs.has(value) ? value : pipe.transform(value, metadata)),
  };
  return (target, key, index) => {
    Input(parameter, unlessDecoded)(target, key, index);
    whenDecorated(target, key as string, (handler) => describeParameter(handler, parameter));
  };
}
