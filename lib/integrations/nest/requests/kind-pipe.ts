import {
  type ArgumentMetadata,
  Injectable,
  Optional,
  ValidationPipe,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { type AnyClass, DefinitionError } from '../../../support/index.js';
import { checkSubject, isDecoded, isHandle, isKindClass, type Subject } from '../subject.js';
import { type ArgumentReader, CompiledDtos, type UncompiledDto } from './compiled-dtos.js';
import { parameterReader } from './kind-reader.js';
import { perSetup, type PipeSetup, setupOf } from './pipe-setup.js';
import { errorWriters, type KindParameter, kindParameters } from './shared-state.js';
import { DECODES_KINDS } from './stock-pipes.js';

export type { KindParameter } from './shared-state.js';

/** The options of {@link KindPipe}. */
export interface KindPipeOptions extends ValidationPipeOptions {
  /** Puts ordinary DTOs through generated code too, with exactly the results of `ValidationPipe`. Default: `false`. */
  compile?: boolean;
}

/** What a pipe has generated under one set of options. */
interface Generated {
  /** By parameter, handle or class; `null` for a class that is `ValidationPipe`'s to handle. */
  readonly readers: WeakMap<object, ArgumentReader | null>;
  readonly compiled: CompiledDtos | undefined;
}

const WORDING = ['exceptionFactory', 'errorHttpStatusCode', 'disableErrorMessages', 'errorFormat'];

/**
 * Nest's `ValidationPipe`, which also decodes kinds, variants and DTOs that hold them. These always arrive as
 * instances; every other parameter gets what `ValidationPipe` gives.
 *
 * @example `app.useGlobalPipes(new KindPipe({ whitelist: true, compile: true }))`
 */
@Injectable()
export class KindPipe extends ValidationPipe {
  private readonly options: ValidationPipeOptions;
  private readonly generated: () => Generated;

  /** Takes the options of `ValidationPipe`, and `compile`. */
  constructor(@Optional() given?: KindPipeOptions) {
    // ValidationPipe takes any key that it does not know for an option of class-validator.
    const { compile = false, ...options } = given ?? {};
    super(options);
    if (typeof compile !== 'boolean')
      throw new DefinitionError('OPTION_INVALID', 'The option `compile` must be true or false.');
    this.options = options;
    const stock: ArgumentReader = (value, metadata) => super.transform(value, metadata);
    const generate = (setup: PipeSetup): Generated => ({
      readers: new WeakMap(),
      compiled: compile ? new CompiledDtos(this, setup, options, stock) : undefined,
    });
    // The options are protected members, so only a subclass can change them.
    let fixed: Generated | undefined;
    this.generated = new.target === KindPipe ? () => (fixed ??= generate(setupOf(this))) : perSetup(this, generate);
  }

  /** Nest calls this for each argument of a handler. */
  override transform(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    const key = this.keyOf(metadata);
    const reader = key && this.readerOf(key);
    return reader ? reader(value, metadata) : super.transform(value, metadata);
  }

  /**
   * The DTOs that `compile` has left to class-transformer and class-validator, and why. The pipe knows the DTOs that it
   * has met, under `KindModule.forRoot` those of every route, and those that are given here.
   */
  uncompiled(...dtos: UncompiledDto['dto'][]): UncompiledDto[] {
    for (const dto of dtos) if (this.toValidate({ type: 'body', metatype: dto as never })) this.readerOf(dto);
    return [...(this.generated().compiled?.uncompiled ?? [])].map(([dto, reason]) => ({
      dto: dto as UncompiledDto['dto'],
      reason,
    }));
  }

  private keyOf(metadata: ArgumentMetadata): object | undefined {
    const { data, schema } = metadata as { data?: object; schema?: unknown };
    if (data && kindParameters.has(data)) return data;
    if (schema && isHandle(schema)) return schema;
    const typed = this.expectedType ? { ...metadata, metatype: this.expectedType } : metadata;
    return typeof typed.metatype === 'function' && this.toValidate(typed) ? typed.metatype : undefined;
  }

  private readerOf(key: object): ArgumentReader | null {
    const { readers } = this.generated();
    let reader = readers.get(key);
    if (reader !== undefined) return reader;
    reader = kindParameters.has(key) ? this.parameterReader(key as KindParameter) : this.typeReader(key as Subject);
    readers.set(key, reader);
    return reader;
  }

  private parameterReader({ subject, as, source, options }: KindParameter): ArgumentReader {
    const pipe = Object.keys(options).length > 0 ? new KindPipe({ ...this.options, ...options }) : this;
    const read = parameterReader(subject, as, pipe);
    const hasOwnWording = WORDING.some((option) => Reflect.get(pipe.options, option) !== undefined);
    return (value) => read(value, source, hasOwnWording ? pipe : (errorWriters.get(this) ?? pipe));
  }

  private typeReader(subject: Subject): ArgumentReader | null {
    if (typeof subject === 'function' && !isDecoded(subject))
      return this.generated().compiled?.readerOf(subject as AnyClass) ?? null;
    if (isKindClass(subject)) checkSubject(subject, 'KindPipe');
    const read = parameterReader(subject, undefined, this);
    return (value, { type }) => read(value ?? {}, type, this);
  }
}

Object.defineProperty(KindPipe.prototype, DECODES_KINDS, { value: true });
