import type { ArgumentMetadata, ValidationPipe, ValidationPipeOptions } from '@nestjs/common';
import type { AnyClass } from '../../../support/index.js';
import { checkSubject, isDecoded, isKindClass, type Subject } from '../subject.js';
import { type ArgumentReader, CompiledDtos } from './compiled-dtos.js';
import { parameterReader } from './kind-reader.js';
import { isNamedArgument } from './named-arguments.js';
import { perPipeConfig, type PipeConfig, pipeConfigOf } from './pipe-config.js';
import { errorWriters, type KindParameter, kindParameters } from './shared-state.js';
import { warnIfUnseen } from './skipped-validators.js';
import { internalsOf } from './stock-pipes.js';

/** What a `KindPipe` tells its readers about itself. */
interface ReaderContext {
  readonly pipe: ValidationPipe;
  /** As they were given, without `compile`. */
  readonly options: ValidationPipeOptions;
  readonly compile: boolean;
  /** Only a subclass can change a pipe's options later, since they are protected members. */
  readonly isSubclass: boolean;
  /** What `ValidationPipe` does with an argument. */
  readonly stock: ArgumentReader;
  /** Makes a `KindPipe` with other options. */
  create(options: ValidationPipeOptions): ValidationPipe;
}

/** What a pipe has generated under one set of options. */
interface Generated {
  /** By parameter, handle or class; `null` for a class that is `ValidationPipe`'s to handle. */
  readonly readers: WeakMap<object, ArgumentReader | null>;
  readonly compiled: CompiledDtos | undefined;
}

/** The options that decide what a pipe's exception looks like. */
const ERROR_OPTIONS = ['exceptionFactory', 'errorHttpStatusCode', 'disableErrorMessages', 'errorFormat'];

/** The readers of one `KindPipe`, each made on first use. */
export class ArgumentReaders {
  private readonly generated: () => Generated;

  constructor(private readonly context: ReaderContext) {
    const { pipe, options, compile, isSubclass, stock } = context;
    const generate = (config: PipeConfig): Generated => ({
      readers: new WeakMap(),
      compiled: compile ? new CompiledDtos(pipe, config, options, stock) : undefined,
    });
    let fixed: Generated | undefined;
    const generatedFor = isSubclass ? perPipeConfig(generate) : undefined;
    this.generated = () => generatedFor?.(internalsOf(pipe)) ?? (fixed ??= generate(pipeConfigOf(pipe)));
  }

  /** Why each DTO that was met could not be compiled. */
  get uncompiled(): ReadonlyMap<AnyClass, string> {
    return this.generated().compiled?.uncompiled ?? new Map();
  }

  /** The reader of a parameter, a handle or a class. `null` leaves it to `ValidationPipe`. */
  get(key: object): ArgumentReader | null {
    const { readers } = this.generated();
    let reader = readers.get(key);
    if (reader !== undefined) return reader;
    reader = kindParameters.has(key) ? this.ofParameter(key as KindParameter) : this.ofType(key as Subject);
    readers.set(key, reader);
    return reader;
  }

  private ofParameter({ subject, as, source, options: own }: KindParameter): ArgumentReader {
    const { pipe: outer } = this.context;
    const options = { ...this.context.options, ...own };
    const pipe = Object.keys(own).length > 0 ? this.context.create(options) : outer;
    const read = parameterReader(subject, as, pipe);
    warnIfUnseen(outer, own);
    const hasErrorOptions = ERROR_OPTIONS.some((option) => Reflect.get(options, option) !== undefined);
    return (value) => read(value, source, hasErrorOptions ? pipe : (errorWriters.get(outer) ?? pipe));
  }

  private ofType(subject: Subject): ArgumentReader | null {
    if (typeof subject === 'function' && !isDecoded(subject))
      return this.generated().compiled?.readerOf(subject as AnyClass) ?? null;
    const { pipe } = this.context;
    const isKind = isKindClass(subject);
    if (isKind) checkSubject(subject, 'KindPipe');
    const read = parameterReader(subject, undefined, pipe);
    warnIfUnseen(pipe);
    return (value, metadata: ArgumentMetadata) => {
      if (value !== undefined && value !== null) return read(value, metadata.type, pipe);
      if (!isNamedArgument(metadata.data)) return read({}, metadata.type, pipe);
      // As under `ValidationPipe`, a DTO that requires nothing arrives empty.
      return isKind ? Promise.resolve(value) : read({}, metadata.type, pipe).catch(() => value);
    };
  }
}
