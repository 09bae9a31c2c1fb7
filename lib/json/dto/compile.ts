import { type ClassTransformOptions, instanceToPlain, TransformationType } from 'class-transformer';
import type { ValidatorOptions } from 'class-validator';
import { type CallGroups, underGroups } from '../../codec-runtime/index.js';
import { type AnyClass, type Data, isStackOverflow, mayGenerateCode } from '../../support/index.js';
import { Checker } from './checker.js';
import { Converter } from './converter.js';
import { confirmed, type PendingChecks, type StockFailure } from './failures.js';
import { NotReproducible, UNUSUAL_VALUE } from './not-reproducible.js';

/** An instance, and what is wrong with it. */
export interface StockOutcome {
  readonly instance: object;
  readonly failures: readonly StockFailure[] | undefined;
}

/** `plainToInstance` and `validate` of one class. It may throw `NotReproducible` for an unusual value. */
export type CompiledDto = (input: Data) => StockOutcome | Promise<StockOutcome>;

/** Generates code that gives exactly what class-transformer and class-validator give under some options. */
export class DtoCompiler {
  private readonly builder: Converter;
  private readonly flattener: Converter;
  private readonly checker: Checker;

  constructor(
    validatorOptions: ValidatorOptions,
    private readonly transformOptions: ClassTransformOptions | undefined,
  ) {
    this.checker = new Checker(validatorOptions);
    this.builder = new Converter(TransformationType.PLAIN_TO_CLASS, transformOptions, (nested) =>
      this.checker.of(nested),
    );
    this.flattener = new Converter(TransformationType.CLASS_TO_PLAIN, transformOptions);
  }

  /**
   * Throws `NotReproducible` where the class, or one that it names, has to be left to the two libraries.
   *
   * @param groups - The lists that `CALL_GROUPS` stands for in the options.
   */
  compile(target: AnyClass, groups: CallGroups | undefined): CompiledDto {
    if (this.transformOptions?.targetMaps) throw new NotReproducible('The transformOptions have targetMaps.');
    if (!mayGenerateCode()) throw new NotReproducible('This process forbids code generation.');
    this.checker.reviewClasses();
    const [build, check] = underGroups(groups, () => [this.builder.of(target), this.checker.of(target)] as const);
    const compiled: CompiledDto = (input) => {
      const instance = build.run(input);
      if (instance.constructor !== target) throw UNUSUAL_VALUE;
      const pending: PendingChecks = [];
      const failures = check.run(instance, pending);
      if (pending.length === 0) return { instance, failures };
      return Promise.all(pending).then(() => {
        const sure = confirmed(failures ?? []);
        return { instance, failures: sure.length > 0 ? sure : undefined };
      });
    };
    return groups ? (input) => underGroups(groups, () => compiled(input)) : compiled;
  }

  /** `instanceToPlain`. */
  flatten(instance: object, groups: CallGroups | undefined): unknown {
    return underGroups(groups, () => {
      try {
        return this.flattener.convert(instance, undefined);
      } catch (error) {
        if (!(error instanceof NotReproducible) && !isStackOverflow(error)) throw error;
        return instanceToPlain(instance, this.flattener.optionsOfCall());
      }
    });
  }
}
