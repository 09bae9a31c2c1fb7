import {
  type ArgumentMetadata,
  Injectable,
  Optional,
  ValidationPipe,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { checkOptions, optionRule } from '../../../support/index.js';
import { isHandle } from '../subject.js';
import { ArgumentReaders } from './argument-readers.js';
import type { UncompiledDto } from './compiled-dtos.js';
import { kindParameters, routeDtos } from './shared-state.js';
import { patchStandardPipe, sharingInput } from './standard-pipe.js';
import { checkPipeInternals, DECODES_KINDS, internalsOf } from './stock-pipes.js';

/** The options of {@link KindPipe}. */
export interface KindPipeOptions extends ValidationPipeOptions {
  /**
   * Puts ordinary DTOs through generated code too, with exactly the results of `ValidationPipe`. Nothing is compiled if
   * the pipe has `targetMaps`, a `validatorPackage` or a `transformerPackage`, if a subclass overrides a step such as
   * `validate`, or if the process forbids code generation. Default: `false`.
   *
   * A DTO's decorators are read once, so any that you add after its first use are ignored.
   */
  compile?: boolean;
}

// Under a symbol, so that a subclass may use any name. A `#private` field would fail behind a proxy.
const READERS = Symbol('readers');

/**
 * Nest's `ValidationPipe`, which also decodes kinds, variants and DTOs that hold them. These always arrive as
 * instances; every other parameter gets what `ValidationPipe` gives.
 *
 * In a DTO that holds a kind, fields are set in the order of their declaration, defaults are kept, and reading stops
 * after 100 errors or at a depth of 512.
 *
 * For a kind, `groups` or `transformOptions.groups` alone selects the decorators of both libraries. If a `@Transform`
 * is given unconverted text, and returns it unchanged or throws a `TypeError`, it is called again with the converted
 * value.
 *
 * @example `app.useGlobalPipes(new KindPipe({ whitelist: true, compile: true }))`
 */
@Injectable()
export class KindPipe extends ValidationPipe {
  /** @internal */
  private readonly [READERS]: ArgumentReaders;

  /** Takes the options of `ValidationPipe`, and `compile`. */
  constructor(@Optional() given?: KindPipeOptions) {
    // ValidationPipe takes any key that it does not know for an option of class-validator.
    const { compile = false, ...options } = given ?? {};
    super(options);
    checkOptions('KindPipe', { compile }, { compile: optionRule.flag });
    checkPipeInternals(this);
    patchStandardPipe();
    this[READERS] = new ArgumentReaders({
      pipe: this,
      options,
      compile,
      isSubclass: new.target !== KindPipe,
      stock: (value, metadata) => super.transform(value, metadata),
      create: (other) => new KindPipe(other),
    });
  }

  /** Nest calls this for each argument of a handler. */
  override transform(value: unknown, metadata: ArgumentMetadata): ReturnType<ValidationPipe['transform']> {
    const key = readerKeyOf(this, metadata);
    const reader = key && this[READERS].get(key);
    if (!('schema' in metadata && metadata.schema))
      return reader ? reader(value, metadata) : super.transform(value, metadata);
    return sharingInput(value, metadata, reader ?? ((...argument) => super.transform(...argument)));
  }

  /**
   * The DTOs that `compile` has left to class-transformer and class-validator, and why. The pipe knows the DTOs that it
   * has met, under `KindModule.forRoot` those of every route, and those that are given here.
   */
  uncompiled(...dtos: UncompiledDto['dto'][]): UncompiledDto[] {
    const readers = this[READERS];
    for (const dto of [...(routeDtos.get(this) ?? []), ...dtos])
      if (this.toValidate({ type: 'body', metatype: dto as never })) readers.get(dto);
    return [...readers.uncompiled].map(([dto, reason]) => ({ dto: dto as UncompiledDto['dto'], reason }));
  }
}

/** The cache key of an argument's reader, or `undefined` where the pipe does not validate the argument. */
function readerKeyOf(pipe: ValidationPipe, metadata: ArgumentMetadata): object | undefined {
  const { data, schema } = metadata as { data?: object; schema?: unknown };
  if (data && kindParameters.has(data)) return data;
  if (schema && isHandle(schema)) return schema;
  const internals = internalsOf(pipe);
  const typed = internals.expectedType ? { ...metadata, metatype: internals.expectedType } : metadata;
  return typeof typed.metatype === 'function' && internals.toValidate(typed) ? typed.metatype : undefined;
}

Object.defineProperty(KindPipe.prototype, DECODES_KINDS, { value: true });
