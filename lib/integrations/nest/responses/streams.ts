import { ReadableStream, TransformStream } from 'node:stream/web';
import { classOf, hasToJson, isObject } from '../../../support/index.js';

type ChunkEncoder = (chunk: unknown) => unknown;

/** Encodes a handler's result. Nest 12 sends each object that a stream yields as a line of JSON, so those count too. */
export function encodeWithChunks(result: unknown, encode: ChunkEncoder): unknown {
  if (!isObject(result) || !(Symbol.asyncIterator in result)) return encode(result);
  if (result instanceof ReadableStream) {
    if (result.locked) return result;
    return result.pipeThrough(new TransformStream({ transform: (chunk, out) => out.enqueue(encode(chunk)) }));
  }
  const source = result as AsyncIterable<unknown> & { pipe?: unknown; next?: unknown; readableObjectMode?: boolean };
  const open = source[Symbol.asyncIterator].bind(source);
  const iterate = (): AsyncIterableIterator<unknown> => mapIterator(open(), encode);
  // Nest must get the stream itself, to hear its errors and to destroy it when the client leaves.
  if (typeof source.pipe === 'function')
    return source.readableObjectMode ? Object.assign(source, { [Symbol.asyncIterator]: iterate }) : source;
  if (typeof source.next === 'function') return iterate();
  // A page of results may be iterable, and yet be sent whole.
  const encoded = encode(result) as object;
  const page: object = Object.assign(Object.create(classOf(result).prototype), encoded);
  // It may read `#private` fields, which no copy has.
  if (hasToJson(encoded)) Object.defineProperty(page, 'toJSON', { value: encoded.toJSON.bind(encoded) });
  return Object.assign(page, { [Symbol.asyncIterator]: iterate });
}

// Not a generator, which would not pass on a `return` that comes before the first `next` or during one.
function mapIterator(iterator: AsyncIterator<unknown>, encode: ChunkEncoder): AsyncIterableIterator<unknown> {
  const close = async (value?: unknown): Promise<IteratorResult<unknown>> =>
    (await iterator.return?.(value)) ?? { done: true, value };
  const mapped: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => mapped,
    return: close,
    async next() {
      const step = await iterator.next();
      try {
        return step.done ? step : { done: false, value: encode(step.value) };
      } catch (error) {
        await close();
        throw error;
      }
    },
  };
  return mapped;
}
