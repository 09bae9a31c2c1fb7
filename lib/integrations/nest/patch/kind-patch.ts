import {
  createParamDecorator,
  type ExecutionContext,
  Inject,
  Injectable,
  Optional,
  type PipeTransform,
  type ValidationPipe,
} from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import { attemptPatch } from '../../../json/index.js';
import { shapeOfSubject } from '../../../model/index.js';
import { tableOf } from '../../../registry/index.js';
import { type AnyClass, shared } from '../../../support/index.js';
import { inputOfRequest } from '../requests/kind-parameters.js';
import { KindPipe } from '../requests/kind-pipe.js';
import { exceptionFor, unknownKeysUnder } from '../requests/kind-reader.js';
import { internalsOf, isValidationPipe, pipesAround } from '../requests/stock-pipes.js';
import { checkSubject, isKindClass, type Subject } from '../subject.js';
import { describePatch, whenDecorated } from '../swagger/operations.js';

/** A client's JSON Merge Patch, which can be checked only against the value that it is for. */
export interface MergePatch<T> {
  /** Gives the patched value, validated as a whole. A bad patch rejects with the 400 of the route's `ValidationPipe`. */
  applyTo(value: T): Promise<T>;
}

/** The controllers that have a `@KindPatch` parameter. */
export const patchControllers = shared('nest patch controllers', () => new WeakSet<AnyClass>());

class RequestPatch implements MergePatch<unknown> {
  // The body may hold a secret, which a log of the handler's arguments must not show.
  readonly #body: unknown;
  readonly #subject: Subject;
  #pipe: ValidationPipe | undefined;

  constructor(subject: Subject, body: unknown) {
    this.#subject = subject;
    this.#body = body;
  }

  /** Uses the options and the `exceptionFactory` of a pipe. */
  follow(pipe: ValidationPipe | undefined): this {
    this.#pipe = pipe;
    return this;
  }

  async applyTo(current: unknown): Promise<unknown> {
    const pipe = this.#pipe ?? new KindPipe();
    const { validatorOptions, transformOptions } = internalsOf(pipe);
    const { value, run } = await attemptPatch(shapeOfSubject(this.#subject), current, this.#body, {
      unknownKeys: unknownKeysUnder(pipe, this.#subject),
      groups: validatorOptions.groups ?? transformOptions?.groups,
      coerce: !!transformOptions?.enableImplicitConversion,
    });
    if (run.count > 0) throw await exceptionFor(run, 'body', pipe, pipe);
    return value;
  }
}

// The subject is wrapped in an object: Nest would mistake a bare handle or class for a pipe.
const PatchParameter = createParamDecorator(
  ({ subject }: { subject: Subject }, context: ExecutionContext) =>
    new RequestPatch(subject, inputOfRequest('body', context)),
);

/**
 * Takes the request's body as a JSON Merge Patch (RFC 7396), and describes it to Swagger.
 *
 * It follows the `whitelist`, `forbidNonWhitelisted` and `groups` of the route's pipe. On Express, a body that is sent
 * as `application/merge-patch+json` is limited to 100 kB, unless the application has its own parser for that type.
 *
 * @param subject - A kind's handle, one variant's class, or an ordinary class.
 * @example `update(@KindPatch(Providers) patch: MergePatch<Provider>) { return patch.applyTo(this.provider); }`
 */
export function KindPatch(subject: Subject): ParameterDecorator {
  if (typeof subject !== 'function') tableOf(subject, '@KindPatch');
  else if (isKindClass(subject)) checkSubject(subject, '@KindPatch');
  return (target, key, index) => {
    /** Hands the patch the nearest `ValidationPipe` on its route, in one application. */
    @Injectable()
    class RoutePipeFinder implements PipeTransform {
      constructor(@Optional() @Inject(ApplicationConfig) private readonly config?: ApplicationConfig) {}

      transform(patch: RequestPatch): RequestPatch {
        const pipes = pipesAround(this.config, target, key as string);
        return patch.follow(
          pipes.filter((pipe) => typeof pipe === 'object' && isValidationPipe(pipe)).at(-1) as ValidationPipe,
        );
      }
    }
    patchControllers.add(target.constructor as AnyClass);
    PatchParameter({ subject }, RoutePipeFinder)(target, key, index);
    whenDecorated(target, key as string, (handler) => describePatch(handler, subject));
  };
}
