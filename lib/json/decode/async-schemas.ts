import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { DecodeRun } from '../../codec-runtime/index.js';
import type { StandardShape } from '../../model/index.js';
import { DefinitionError, isThenable, serialOf } from '../../support/index.js';
import { contentKey } from './transforms/content.js';

// Readers are synchronous, yet validators, setters and `create` need a schema's output. So a reading that meets an
// async schema starts it, skips the field and goes on. Once all schemas have resolved, the input is read again with
// their cached answers.

/** What a schema gave for a value, or what it threw. */
type SchemaAnswer =
  { readonly result: StandardSchemaV1.Result<unknown> } | { readonly error: unknown; readonly wasAwaited: boolean };

/** A decoded value, and the run that has its issues. */
export interface Decoded {
  readonly value: unknown;
  readonly run: DecodeRun;
}

interface SchemaCall {
  readonly shape: StandardShape;
  readonly input: unknown;
  answer?: SchemaAnswer;
  /** The number of the reading that made it. */
  readonly round: number;
}

/** The schemas' calls in one call of `decodeAsync` or its kin. */
class SchemaCalls {
  readonly all: SchemaCall[] = [];
  round = 0;
  awaited: Promise<unknown>[] = [];
  rejections: unknown[] = [];
  /** Whether this reading has used an answer that the last one waited for. */
  hasAdvanced = false;
  /** The earlier calls whose answers this reading has yet to use. */
  unused: Map<string, SchemaCall[]> | undefined;

  startAgain(): void {
    this.round++;
    this.awaited = [];
    this.rejections = [];
    this.hasAdvanced = false;
    this.unused = new Map();
    for (const call of [...this.all].reverse()) {
      const key = keyOf(call.shape, call.input);
      const alike = this.unused.get(key) ?? [];
      this.unused.set(key, alike);
      alike.push(call);
    }
  }
}

/** The calls of the reading that is running now. The trial runs of untagged kinds share them. */
let current: SchemaCalls | undefined;
let isInAsyncCall = false;

/** Repeats a reading until all its async schemas have answered. It gives a promise only where there was one. */
export function readAwaitingSchemas(read: () => Decoded, earlier?: SchemaCalls): Decoded | Promise<Decoded> {
  const [outer, wasInAsyncCall] = [current, isInAsyncCall];
  current = earlier;
  isInAsyncCall = true;
  let decoded: Decoded;
  let calls: SchemaCalls | undefined;
  try {
    decoded = read();
  } finally {
    calls = current;
    current = outer;
    isInAsyncCall = wasInAsyncCall;
  }
  if (!calls) return decoded;
  const { awaited, rejections } = calls;
  if (awaited.length === 0) {
    // As with an async validator, a rejection fails the call unless the input is bad anyway.
    const isInputBad = decoded.run.issues.some(
      ({ verdict, cause, code }) => !verdict && code !== 'noVariantFits' && !rejections.includes(cause),
    );
    if (rejections.length > 0 && !isInputBad) throw rejections[0];
    return decoded;
  }
  if (calls.round > 0 && !calls.hasAdvanced) throw changingInputError(calls);
  return Promise.all(awaited).then(() => (calls.startAgain(), readAwaitingSchemas(read, calls)));
}

/** How many schemas a reading waits for. Where there are any, it will be made again, and what it gives is dropped. */
export function awaitedCount(run: DecodeRun): number {
  return current !== undefined && run.awaits ? current.awaited.length : 0;
}

/**
 * Runs a schema on a value, unless an earlier reading has. Gives nothing while its answer is awaited.
 *
 * @param copy - The value as the schema gets it, which it may change or keep.
 */
export function runSchema(
  shape: StandardShape,
  input: unknown,
  copy: unknown,
  run: DecodeRun,
): SchemaAnswer | undefined {
  const calls = run.awaits && isInAsyncCall ? (current ??= new SchemaCalls()) : undefined;
  const known = calls?.unused?.get(keyOf(shape, input))?.pop();
  if (calls && known?.answer) {
    calls.hasAdvanced ||= known.round === calls.round - 1;
    if ('error' in known.answer && known.answer.wasAwaited) calls.rejections.push(known.answer.error);
    return known.answer;
  }
  const call: SchemaCall = { shape, input, round: calls?.round ?? 0 };
  calls?.all.push(call);
  let result: ReturnType<StandardSchemaV1.Props['validate']>;
  try {
    result = shape.standard.validate(copy);
  } catch (error) {
    return (call.answer = { error, wasAwaited: false });
  }
  if (!isThenable(result)) return (call.answer = { result });
  const answered = Promise.resolve(result).then(
    (resolved) => (call.answer = { result: resolved }),
    (error: unknown) => (call.answer = { error, wasAwaited: true }),
  );
  if (!calls) {
    const message = `The schema of ${shape.where} gave a promise, so this call cannot run it: it is async, or it threw. Use decodeAsync(), safeDecodeAsync() or patchAsync().`;
    throw new DefinitionError('VALIDATOR_IS_ASYNC', message);
  }
  calls.awaited.push(answered);
  return undefined;
}

/** The cache key of a call. It goes by content, since a patch or a `@Transform` makes new objects in each reading. */
function keyOf({ standard }: StandardShape, input: unknown): string {
  return `${serialOf(standard)} ${contentKey(input)}`;
}

function changingInputError({ all }: SchemaCalls): DefinitionError {
  const where = all.find(({ answer }) => !answer)?.shape.where;
  const message = `The schema of ${where} is async, and a @Transform gives it another value each time. Make that value in the schema.`;
  return new DefinitionError('VALIDATOR_IS_ASYNC', message);
}
