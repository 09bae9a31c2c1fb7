import { HttpException, type ValidationPipe } from '@nestjs/common';
import { type DecodeRun, issuesOf } from '../../../codec-runtime/index.js';
import { type DecodeOptions, isPlainInput, pipeDecoderFor } from '../../../json/index.js';
import { kindOf, kindRecords } from '../../../registry/index.js';
import { isThenable, lineage } from '../../../support/index.js';
import type { Subject } from '../subject.js';
import { pipeConfigOf } from './pipe-config.js';
import { inputs, refusals } from './shared-state.js';
import { internalsOf, showsMessages } from './stock-pipes.js';
import { toValidationErrors } from './validation-errors.js';

/**
 * Decodes one argument, or throws the exception of a pipe.
 *
 * @param source - Where the value is from: `body`, `query` or `param`.
 * @param writer - The pipe whose `exceptionFactory` makes the exception.
 */
type KindReader = (value: unknown, source: string, writer: ValidationPipe) => Promise<unknown>;

/** Makes the reader of a kind, a variant or a DTO that holds one, under the options of a pipe. */
export function parameterReader(subject: Subject, as: 'array' | undefined, pipe: ValidationPipe): KindReader {
  const { validatorOptions: validator, transformOptions: transformer = {} } = pipeConfigOf(pipe);
  const options = { unknownKeys: unknownKeysUnder(pipe, subject) };
  const decoderWith = (coerce: boolean): ReturnType<typeof pipeDecoderFor> =>
    pipeDecoderFor(subject, as, { ...options, coerce }, { validator, transformer });
  const [fromBody, fromText] = [decoderWith(!!transformer.enableImplicitConversion), decoderWith(true)];
  return async (given, source, writer) => {
    const input = inputs.get(given as object) ?? given;
    // A form's `tags[1000000]` makes an array that is nearly all gaps.
    if (!isPlainInput(input)) internalsOf(pipe).closeArrayGaps?.(input);
    const outcome = (source === 'query' || source === 'param' ? fromText : fromBody)(input);
    const { value, run } = isThenable(outcome) ? await outcome : outcome;
    if (run.count > 0) throw await exceptionFor(run, source, pipe, writer);
    inputs.set(value as object, input);
    return value;
  };
}

/** The exception for what a run found under the options of `pipe`, made by the `exceptionFactory` of `writer`. */
export async function exceptionFor(
  run: DecodeRun,
  source: string,
  pipe: ValidationPipe,
  writer: ValidationPipe,
): Promise<unknown> {
  // An `HttpException` from a transform or a validator goes to the client as it is.
  const chosen = run.issues.find(({ cause }) => cause instanceof HttpException);
  if (chosen) return chosen.cause;
  const errors = toValidationErrors(run, source, internalsOf(pipe).validatorOptions);
  const exception = await internalsOf(writer).exceptionFactory(errors);
  if (showsMessages(writer)) refusals.set(exception as object, issuesOf(run));
  return exception;
}

/** What a pipe's `whitelist` options mean for a subject's unknown keys. */
export function unknownKeysUnder(pipe: ValidationPipe, subject: Subject): DecodeOptions['unknownKeys'] {
  const { whitelist, forbidNonWhitelisted } = internalsOf(pipe).validatorOptions;
  if (whitelist === undefined) return undefined;
  // An application's default does not loosen a kind that asks to be strict.
  const isStrict = lineage(kindOf(subject)).some((kind) => kindRecords.get(kind)?.options.unknownKeys === 'reject');
  if (isStrict || (whitelist && forbidNonWhitelisted)) return 'reject';
  return whitelist ? 'strip' : 'keep';
}
