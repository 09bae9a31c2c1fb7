import { type CallHandler, ClassSerializerInterceptor, type ExecutionContext } from '@nestjs/common';
import { CLASS_SERIALIZER_OPTIONS } from '@nestjs/common/serializer/class-serializer.constants.js';
import { TransformationType } from 'class-transformer';
// @ts-expect-error This file has no types, and the package's index does not export its executor.
import { TransformOperationExecutor } from 'class-transformer/cjs/TransformOperationExecutor.js';
import { Observable } from 'rxjs';
import { CLASS_TRANSFORMER, type OutputOptions, serialized, strayKeysOf, withholds } from '../../../model/index.js';
import { ENTRY, type VariantEntry } from '../../../registry/index.js';
import {
  type AnyClass,
  classOf,
  type Data,
  isInstance,
  isObject,
  isPlainObject,
  patcherOf,
  shared,
  writeOwnKey,
} from '../../../support/index.js';
import { ENTRY_POINT, patchNestCommon } from '../peers.js';
import { type EncodedPart, encodeVariantsIn } from './encode-variants.js';
import { encodesOnSend } from './sending.js';

// Variants are encoded before `ClassSerializerInterceptor` runs, and under its options. Nest has no public way to read
// those options, and class-transformer has none to skip data that is already encoded, so both are patched.

/** The protected members of `ClassSerializerInterceptor`. */
interface Serializer {
  readonly defaultOptions?: OutputOptions;
  getContextOptions(context: ExecutionContext): OutputOptions | undefined;
  intercept(context: ExecutionContext, next: CallHandler, ...rest: unknown[]): unknown;
  transformToPlain(value: unknown, options: OutputOptions | undefined): unknown;
}

interface Executor {
  readonly transformationType: TransformationType;
  transform(source: unknown, value: unknown, type?: unknown, ...rest: unknown[]): unknown;
}

const { serializers, parts, running } = shared('nest serializer calls', () => ({
  serializers: new WeakMap<ExecutionContext, Serializer>(),
  parts: new WeakMap<object, EncodedPart>(),
  /** The call that is being serialized now, and the options given to `transformToPlain`, to which a subclass may add. */
  running: {} as { context?: ExecutionContext; options?: OutputOptions },
}));

const patchTransformer = patcherOf(ENTRY_POINT, CLASS_TRANSFORMER);

/** Patches `ClassSerializerInterceptor` and class-transformer's executor, for the whole process. */
export function patchClassSerializer(): void {
  const serializer = ClassSerializerInterceptor.prototype as unknown as Serializer;
  const executor: Executor | undefined = TransformOperationExecutor?.prototype;
  patchNestCommon('ClassSerializerInterceptor', serializer, 'intercept', wrapIntercept);
  patchNestCommon('ClassSerializerInterceptor', serializer, 'getContextOptions', wrapGetContextOptions);
  patchNestCommon('ClassSerializerInterceptor', serializer, 'transformToPlain', wrapTransformToPlain);
  patchTransformer('TransformOperationExecutor', executor, 'transform', wrapTransform);
}

/** Records an interceptor as the serializer of a call, if it is a `ClassSerializerInterceptor`. */
export function recordSerializer(context: ExecutionContext, interceptor: unknown): void {
  if (interceptor instanceof ClassSerializerInterceptor) serializers.set(context, interceptor as unknown as Serializer);
}

/** The options that a call's DTOs are written under. */
export function outputOptionsOf(context: ExecutionContext): OutputOptions | undefined {
  const serializer = serializers.get(context);
  if (serializer) return { ...serializer.defaultOptions, ...serializer.getContextOptions(context) };
  const [handler, owner] = [context.getHandler(), context.getClass()];
  return Reflect.getMetadata(CLASS_SERIALIZER_OPTIONS, handler) ?? Reflect.getMetadata(CLASS_SERIALIZER_OPTIONS, owner);
}

/** Where a call has a serializer: the callback that records encoded data, for the executor to skip. */
export function partRecorderFor(context: ExecutionContext): ((encoded: object, part: EncodedPart) => void) | undefined {
  return serializers.has(context) ? (encoded, part) => void parts.set(encoded, part) : undefined;
}

function wrapIntercept(intercept: Serializer['intercept']): Serializer['intercept'] {
  return function (this: Serializer, context, next, ...rest) {
    recordSerializer(context, this);
    return intercept.call(this, context, { handle: () => withRunningContext(context, next.handle()) }, ...rest);
  };
}

/** Records the serializer here too, since a subclass may override `intercept`. */
function wrapGetContextOptions(getContextOptions: Serializer['getContextOptions']): Serializer['getContextOptions'] {
  return function (this: Serializer, context) {
    recordSerializer(context, this);
    return getContextOptions.call(this, context);
  };
}

function wrapTransformToPlain(transformToPlain: Serializer['transformToPlain']): Serializer['transformToPlain'] {
  return function (this: Serializer, value, options) {
    const outer = running.options;
    running.options = options ?? {};
    try {
      return transformToPlain.call(this, value, options);
    } finally {
      running.options = outer;
    }
  };
}

/** Sets `running.context` while the serializer handles each result, since `transformToPlain` is not given the context. */
function withRunningContext(context: ExecutionContext, results: Observable<unknown>): Observable<unknown> {
  return new Observable((subscriber) =>
    results.subscribe({
      next(result) {
        const outer = running.context;
        running.context = context;
        try {
          subscriber.next(result);
        } finally {
          running.context = outer;
        }
      },
      error: (error) => subscriber.error(error),
      complete: () => subscriber.complete(),
    }),
  );
}

/** Encodes a variant that another interceptor added, if the response would have encoded it when sent. */
function encodeLate(value: object): unknown {
  const { context, options } = running;
  if (!options || context?.getType() !== 'http' || !encodesOnSend(context.switchToHttp().getResponse())) return value;
  return encodeVariantsIn(value, { options, onEncoded: partRecorderFor(context) });
}

/**
 * Wraps the executor's `transform`, so that it only copies encoded data. It would empty that under `excludeAll`, and
 * rename and transform it again under a `@Type`.
 */
function wrapTransform(transform: Executor['transform']): Executor['transform'] {
  return function (this: Executor, source, given, givenType, ...rest) {
    if (this.transformationType !== TransformationType.CLASS_TO_PLAIN || !isObject(given))
      return transform.call(this, source, given, givenType, ...rest);
    // class-transformer takes a Map's members for Maps, and so skips their decorators.
    const isInMap = givenType === Map && !(given instanceof Map) && !Array.isArray(given) && !isPlainObject(given);
    const value = isInMap || ENTRY in given ? encodeLate(given) : given;
    if (!isObject(value)) return value;
    // A response copy, which has its own `toJSON`, is transformed by its class.
    const type = isInMap && Object.hasOwn(value, 'toJSON') ? undefined : givenType;
    const { options } = running;
    const part = parts.get(value);
    const data = part && options ? part.encodeAgain(options) : value;
    // A `@Type` that names another class than the value's may hide more fields, so it must still be applied.
    if (part && (typeof type !== 'function' || isInstance(part.original, type as AnyClass)))
      return copyEncoded(data, this);
    const plain = transform.call(this, source, data, type, ...rest);
    if (!options || !isPlainObject(plain)) return plain;
    // An outer interceptor or a GraphQL resolver has handed over a value that was not encoded.
    for (const key of strayKeysOf(value) ?? []) delete plain[key];
    for (const key of ENTRY in value ? Object.keys(value) : []) if (isWithheldKey(value, key)) delete plain[key];
    serialized.originals?.set(plain, value);
    return plain;
  };
}

function isWithheldKey(variant: object, key: string): boolean {
  const { table } = (variant as { [ENTRY]: VariantEntry })[ENTRY];
  return key !== table.discriminator && withholds(classOf(variant))(key) !== undefined;
}

function copyEncoded(value: unknown, executor: Executor): unknown {
  if (!isObject(value)) return value;
  if (Array.isArray(value)) return value.map((member) => copyEncoded(member, executor));
  // Another interceptor has added this instance to the encoded data.
  if (!isPlainObject(value)) return executor.transform(undefined, value);
  const copy: Data = {};
  for (const key of Object.keys(value)) writeOwnKey(copy, key, copyEncoded(value[key], executor));
  return copy;
}
