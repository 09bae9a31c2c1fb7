import {
  type ArgumentMetadata,
  Injectable,
  Optional,
  ValidationPipe,
  type ValidationPipeOptions,
} from '@nestjs/common';
import { type Decoder, decoderFor, holdsVariants } from '../codec/for-adapters.js';
import type { DecodeOptions } from '../codec/options.js';
import type { Issue } from '../registry/errors.js';
import { lineage } from '../registry/objects.js';
import { kindRecords } from '../registry/records.js';
import { shared } from '../registry/shared.js';
import { kindOf } from '../registry/table.js';
import { checkSubject, isHandle, isKindClass, type Subject } from './subject.js';
import { toValidationErrors } from './validation-errors.js';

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

type Reader = (value: unknown, source: string) => Promise<unknown>;

/**
 * Nest's `ValidationPipe`, which also decodes kinds, variants and DTOs that hold them. These always arrive as
 * instances; every other parameter is left to `ValidationPipe`.
 *
 * @example `app.useGlobalPipes(new KindPipe({ whitelist: true }))`
 */
@Injectable()
export class KindPipe extends ValidationPipe {
  /** By parameter, handle or class; `null` for a class that is `ValidationPipe`'s to handle. */
  private readonly readers = new WeakMap<object, Reader | null>();

  /** Takes the options of `ValidationPipe`. */
  constructor(@Optional() private readonly options: ValidationPipeOptions = {}) {
    super(options);
  }

  /** Nest calls this for each argument of a handler. */
  override transform(value: unknown, metadata: ArgumentMetadata): Promise<unknown> {
    const key = this.keyOf(metadata);
    let reader = key && this.readers.get(key);
    if (key && reader === undefined) this.readers.set(key, (reader = this.readerFor(key)));
    return reader ? reader(value, metadata.type) : super.transform(value, metadata);
  }

  private keyOf(metadata: ArgumentMetadata): object | undefined {
    const { data, schema } = metadata as { data?: object; schema?: unknown };
    if (data && kindParameters.has(data)) return data;
    if (isHandle(schema)) return schema;
    const metatype = this.expectedType ?? metadata.metatype;
    return typeof metatype === 'function' && this.toValidate({ ...metadata, metatype }) ? metatype : undefined;
  }

  private readerFor(key: object): Reader | null {
    if (kindParameters.has(key)) {
      const { subject, as, source, options } = key as KindParameter;
      const pipe = Object.keys(options).length > 0 ? new KindPipe({ ...this.options, ...options }) : this;
      const read = pipe.readerOf(decoderFor(subject, as), subject);
      return (value) => read(value, source);
    }
    const subject = key as Subject;
    if (typeof subject === 'function' && !isKindClass(subject) && !holdsVariants(subject)) return null;
    if (isKindClass(subject)) checkSubject(subject, 'KindPipe');
    const read = this.readerOf(decoderFor(subject), subject);
    return (value, source) => read(value ?? {}, source);
  }

  private readerOf(decoder: Decoder, subject: Subject): Reader {
    const { groups, stopAtFirstError, transformOptions } = this.options;
    const exact: DecodeOptions = {
      groups: groups ?? transformOptions?.groups,
      unknownKeys: unknownKeysUnder(this.options, subject),
      coerce: transformOptions?.enableImplicitConversion ?? false,
    };
    const fromText: DecodeOptions = { ...exact, coerce: true };
    return async (value, source) => {
      const input = inputs.get(value as object) ?? value;
      const result = await decoder.validate(input, source === 'query' || source === 'param' ? fromText : exact);
      if (!result.ok) {
        const exception = await this.exceptionFactory(toValidationErrors(result.issues, source, stopAtFirstError));
        if (!this.options.exceptionFactory && !this.options.disableErrorMessages)
          refusals.set(exception, result.issues);
        throw exception;
      }
      inputs.set(result.value as object, input);
      return result.value;
    };
  }
}

function unknownKeysUnder(options: ValidationPipeOptions, subject: Subject): DecodeOptions['unknownKeys'] {
  if (options.whitelist === undefined) return undefined;
  // An application's default does not loosen a kind that asks to be strict.
  const isStrict = lineage(kindOf(subject)).some((kind) => kindRecords.get(kind)?.options.unknownKeys === 'reject');
  if (isStrict || (options.whitelist && options.forbidNonWhitelisted)) return 'reject';
  return options.whitelist ? 'strip' : 'keep';
}
