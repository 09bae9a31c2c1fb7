import { type CallHandler, ClassSerializerInterceptor, type ExecutionContext } from '@nestjs/common';
import { TransformationType } from 'class-transformer';
// @ts-expect-error This file has no types, and the package's index does not export its executor.
import { TransformOperationExecutor } from 'class-transformer/cjs/TransformOperationExecutor.js';
import { Observable } from 'rxjs';
import { type OutputOptions, serialized, strayKeysOf, withholds } from '../../../model/index.js';
import { ENTRY, type VariantEntry } from '../../../registry/index.js';
import {
  type AnyClass,
  classOf,
  type Data,
  isInstance,
  isObject,
  isPlainObject,
  shared,
  writeOwnKey,
} from '../../../support/index.js';
import { type EncodedPart, encodeVariantsIn } from './encode-variants.js';
import { encodesOnSend } from './sending.js';

// Variants are encoded before `ClassSerializerInterceptor` runs. It has no way to tell its options, nor to be told that
// a part of a response is done, so this file adds both. Where it meets a variant all the same, that is encoded there.

/** Where `@SerializeOptions` records its options. */
export const SERIALIZE_OPTIONS = 'class_serializer:options';

/** The protected members of `ClassSerializerInterceptor`. */
interface Serializer {
  readonly defaultOptions?: OutputOptions;
  getContextOptions(context: ExecutionContext): OutputOptions | undefined;
  intercept(context: ExecutionContext, ...rest: unknown[]): unknown;
  transformToPlain(value: unknown, options: OutputOptions | undefined): unknown;
}

interface Executor {
  readonly transformationType: TransformationType;
  transform(source: unknown, value: unknown, type?: unknown, ...rest: unknown[]): unknown;
}

const { serializers, parts, hooked, running } = shared('nest serializers', () => ({
  serializers: new WeakMap<ExecutionContext, Serializer>(),
  parts: new WeakMap<object, EncodedPart>(),
  /** The call and the options of the serializer that is writing now. A subclass may have added to those that it told. */
  running: {} as { context?: ExecutionContext; options?: OutputOptions },
  hooked: new WeakSet<object>(),
}));

/** Adds the two hooks, once. */
export function hookSerializer(): void {
  const serializer = ClassSerializerInterceptor.prototype as unknown as Serializer;
  const executor = TransformOperationExecutor.prototype as Executor;
  if (!hooked.has(serializer)) tellOfCalls(serializer);
  if (!hooked.has(executor)) spareEncoded(executor);
  hooked.add(serializer).add(executor);
}

/** Notes that a call has a serializer, if an interceptor is one. */
export function noteSerializer(context: ExecutionContext, interceptor: unknown): void {
  if (interceptor instanceof ClassSerializerInterceptor) serializers.set(context, interceptor as unknown as Serializer);
}

/** The options that a call's DTOs are written under. */
export function outputOptionsOf(context: ExecutionContext): OutputOptions | undefined {
  const serializer = serializers.get(context);
  if (serializer) return { ...serializer.defaultOptions, ...serializer.getContextOptions(context) };
  const [handler, owner] = [context.getHandler(), context.getClass()];
  return Reflect.getMetadata(SERIALIZE_OPTIONS, handler) ?? Reflect.getMetadata(SERIALIZE_OPTIONS, owner);
}

/** Where a call has a serializer: the function that tells it what is already encoded. */
export function markerFor(context: ExecutionContext): ((encoded: object, part: EncodedPart) => void) | undefined {
  return serializers.has(context) ? (encoded, part) => void parts.set(encoded, part) : undefined;
}

function tellOfCalls(serializer: Serializer): void {
  // A subclass may replace either method.
  for (const name of ['intercept', 'getContextOptions'] as const) {
    const original: Serializer['intercept'] = serializer[name];
    serializer[name] = function (this: Serializer, context: ExecutionContext, ...rest: unknown[]): never {
      noteSerializer(context, this);
      return original.call(this, context, ...rest) as never;
    };
  }
  const { intercept, transformToPlain } = serializer;
  serializer.intercept = function (this: Serializer, context, next, ...rest): unknown {
    return intercept.call(this, context, { handle: () => during(context, (next as CallHandler).handle()) }, ...rest);
  };
  serializer.transformToPlain = function (this: Serializer, value, options): unknown {
    const outer = running.options;
    running.options = options ?? {};
    try {
      return transformToPlain.call(this, value, options);
    } finally {
      running.options = outer;
    }
  };
}

/** Notes the call while each of its results is passed on. */
function during(context: ExecutionContext, results: Observable<unknown>): Observable<unknown> {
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

/** Encodes what an interceptor has added, or answered with, where the application would have done so on sending it. */
function encodeLate(value: object): unknown {
  const { context, options } = running;
  if (!options || context?.getType() !== 'http' || !encodesOnSend(context.switchToHttp().getResponse())) return value;
  return encodeVariantsIn(value, { options, onEncoded: markerFor(context) });
}

/** A second pass would empty encoded data under `excludeAll`, and rename and transform it again under a `@Type`. */
function spareEncoded(executor: Executor): void {
  const { transform } = executor;
  executor.transform = function (this: Executor, source, given, givenType, ...rest) {
    if (this.transformationType !== TransformationType.CLASS_TO_PLAIN || !isObject(given))
      return transform.call(this, source, given, givenType, ...rest);
    // class-transformer takes a Map's members for Maps, and so skips their decorators.
    const isInMap = givenType === Map && !(given instanceof Map) && !Array.isArray(given) && !isPlainObject(given);
    const value = isInMap || ENTRY in given ? encodeLate(given) : given;
    if (!isObject(value)) return value;
    // The copy of a variant's part has a `toJSON` of its own.
    const type = isInMap && Object.hasOwn(value, 'toJSON') ? undefined : givenType;
    const { options } = running;
    const part = parts.get(value);
    const data = part && options ? part.encodeAgain(options) : value;
    // A field may declare a narrower view of what it holds, which must still be applied.
    if (part && (typeof type !== 'function' || isInstance(part.original, type as AnyClass)))
      return copyEncoded(data, this);
    const plain = transform.call(this, source, data, type, ...rest);
    if (!options || !isPlainObject(plain)) return plain;
    // An outer interceptor or a GraphQL resolver has handed over a value that was not encoded.
    for (const key of strayKeysOf(value) ?? []) delete plain[key];
    for (const key of ENTRY in value ? Object.keys(value) : []) if (isWithheld(value, key)) delete plain[key];
    serialized.originals?.set(plain, value);
    return plain;
  };
}

function isWithheld(variant: object, key: string): boolean {
  const { table } = (variant as { [ENTRY]: VariantEntry })[ENTRY];
  return key !== table.discriminator && withholds(classOf(variant))(key) !== undefined;
}

function copyEncoded(value: unknown, executor: Executor): unknown {
  if (!isObject(value)) return value;
  if (Array.isArray(value)) return value.map((member) => copyEncoded(member, executor));
  // An interceptor in between has added it.
  if (!isPlainObject(value)) return executor.transform(undefined, value);
  const copy: Data = {};
  for (const key of Object.keys(value)) writeOwnKey(copy, key, copyEncoded(value[key], executor));
  return copy;
}
