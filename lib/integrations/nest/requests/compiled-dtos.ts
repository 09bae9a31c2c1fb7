import {
  type ArgumentMetadata,
  type ValidationError,
  ValidationPipe,
  type ValidationPipeOptions,
} from '@nestjs/common';
import type { ValidatorOptions } from 'class-validator';
import { CALL_GROUPS, type CallGroups } from '../../../codec-runtime/index.js';
import {
  type CompiledDto,
  DtoCompiler,
  errorsOf,
  isPlainInput,
  NotReproducible,
  type StockOutcome,
  UNUSUAL_VALUE,
} from '../../../json/index.js';
import { type AnyClass, type Data, isData, isThenable } from '../../../support/index.js';
import { perPipeConfig, type PipeConfig } from './pipe-config.js';
import { internalsOf } from './stock-pipes.js';

/** A DTO that a pipe with `compile` leaves to class-transformer and class-validator. */
export interface UncompiledDto {
  /** The DTO's class. */
  readonly dto: abstract new (...parameters: never[]) => unknown;
  /** What the generated code could not reproduce, in a sentence. */
  readonly reason: string;
}

/** Does a pipe's work on one argument. */
export type ArgumentReader = (value: unknown, metadata: ArgumentMetadata) => Promise<unknown>;

/** The methods of `ValidationPipe` whose work the generated code does. A pipe that overrides one is not compiled. */
const REPLACED_METHODS = [
  'validate',
  'stripProtoKeys',
  'closeArrayGaps',
  'toEmptyIfNil',
  'loadValidator',
  'loadTransformer',
];

/** Carries the errors that the generated code has found to {@link ErrorPipe}. */
class InvalidDto {
  explain!: (options: ValidatorOptions) => ValidationError[];
}

/** Throws those errors through Nest's own `transform`, since its versions differ in what `target` and `value` show. */
class ErrorPipe extends ValidationPipe {
  protected override validate(invalid: object, options: ValidatorOptions = {}): ValidationError[] {
    return (invalid as InvalidDto).explain(options);
  }
}

/** Pipes with equal options share their code, since an application may make a pipe for each request. */
const compilerFor = perPipeConfig((config) => new DtoCompiler(config.validatorOptions, config.transformOptions));

type GroupedOptions = { readonly groups?: string[] } | undefined;

function hasGroups(options: GroupedOptions): boolean {
  return Array.isArray(options?.groups) && options.groups.length > 0;
}

/** Options that leave their groups to each call, so that all lists share one compiler. */
function followingCall<Options extends GroupedOptions>(options: Options): Options {
  return hasGroups(options) ? { ...options, groups: CALL_GROUPS } : options;
}

/** The generated twin of one `ValidationPipe`, for ordinary DTOs. */
export class CompiledDtos {
  readonly uncompiled = new Map<AnyClass, string>();
  private readonly compiler: DtoCompiler;
  private readonly groups: CallGroups | undefined;
  private readonly errorOptions: ValidationPipeOptions;
  private errorPipe: ErrorPipe | undefined;
  /** Why no DTO at all can be compiled. */
  private readonly obstacle: string | undefined;
  private readonly result: 'instance' | 'plain copy' | 'input';

  constructor(
    pipe: ValidationPipe,
    config: PipeConfig,
    { validatorPackage, transformerPackage }: ValidationPipeOptions,
    private readonly stock: ArgumentReader,
  ) {
    const { validatorOptions, isTransformEnabled } = config;
    const { validationError } = validatorOptions;
    const exceptionFactory = (errors: ValidationError[]): unknown => internalsOf(pipe).exceptionFactory(errors);
    const { transformOptions } = config;
    if (hasGroups(validatorOptions) || hasGroups(transformOptions))
      this.groups = { validator: validatorOptions.groups, transformer: transformOptions?.groups };
    this.compiler = compilerFor({
      // Nest 10.0 leaves `exceptionFactory` among these, and it may be new for each request.
      validatorOptions: followingCall({ ...validatorOptions, exceptionFactory: undefined }),
      transformOptions: followingCall(transformOptions),
      isTransformEnabled,
    });
    this.errorOptions = { validationError, validatorPackage, transformerPackage, exceptionFactory };
    this.result = isTransformEnabled ? 'instance' : Object.keys(validatorOptions).length > 1 ? 'plain copy' : 'input';
    const overridden = REPLACED_METHODS.find(
      (name) => Reflect.get(pipe, name) !== Reflect.get(ValidationPipe.prototype, name),
    );
    if (overridden) this.obstacle = `The pipe overrides ${overridden}().`;
    if (validatorPackage || transformerPackage)
      this.obstacle = 'The pipe has a validatorPackage or a transformerPackage.';
  }

  /** Gives `null` for a DTO that must take the stock path. */
  readerOf(dto: AnyClass): ArgumentReader | null {
    try {
      if (this.obstacle) throw new NotReproducible(this.obstacle);
      const compiled = this.compiler.compile(dto, this.groups);
      return (value, metadata) => this.read(dto, compiled, value, metadata);
    } catch (error) {
      // No error is thrown from here: `ValidationPipe` will throw it, if it meets it too.
      this.uncompiled.set(dto, error instanceof NotReproducible ? error.message : `Planning it threw ${String(error)}`);
      return null;
    }
  }

  private async read(
    dto: AnyClass,
    compiled: CompiledDto,
    value: unknown,
    metadata: ArgumentMetadata,
  ): Promise<unknown> {
    const input = value ?? {};
    if (!isData(input) || input instanceof Date || !isPlainInput(input)) return this.stock(value, metadata);
    let outcome: StockOutcome | Promise<StockOutcome>;
    try {
      outcome = compiled(input as Data);
    } catch (error) {
      if (!(error instanceof NotReproducible)) throw error;
      if (error !== UNUSUAL_VALUE) this.uncompiled.set(dto, error.message);
      return this.stock(value, metadata);
    }
    const { instance, failures } = isThenable(outcome) ? await outcome : outcome;
    if (failures) {
      const explain: InvalidDto['explain'] = (options) => errorsOf(failures, options.validationError);
      this.errorPipe ??= new ErrorPipe(this.errorOptions);
      return this.errorPipe.transform({ explain }, { type: 'body', metatype: InvalidDto });
    }
    if (this.result === 'instance') return instance;
    return this.result === 'input' || input !== value ? value : this.compiler.flatten(instance, this.groups);
  }
}
