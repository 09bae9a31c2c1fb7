import type { TransformFnParams } from 'class-transformer';
import { type DecodeRun, type PendingIssue, rethrowUnlessFromInput } from '../../../codec-runtime/index.js';
import type { InputField, Shape } from '../../../model/index.js';
import { type Data, isData, isObject, isPlainObject, isThenable } from '../../../support/index.js';
import { awaitedCount } from '../async-schemas.js';
import { type DecodeConfig, decodeConfigOf } from '../config.js';
import { readPlain } from '../read-plain.js';
import { slotOf } from '../read-shape.js';
import { buildRest } from '../transform-result.js';
import { parsedObject } from './client-data.js';
import { isBuilt, leafValuesOf, Originals } from './copies.js';
import { replay, restoreIdentities, retriesOf } from './results.js';
import { tooDeepFor, type TransformState, transformStateOf } from './transform-state.js';

/** One field's input, on its way through the field's transforms. */
export interface FieldInput {
  readonly field: InputField;
  readonly shape: Shape;
  /** That of the field's content. */
  readonly config: DecodeConfig;
  /** The object that holds the field. */
  readonly input: Data;
  readonly given: unknown;
  /** For a patch: the old value with `given` merged into it, which the transforms are handed instead. */
  readonly merged?: unknown;
}

/** Once this many nested transforms have failed to repair bad input, only the outermost one is given it again. */
const MOST_RETRIES = 4;

/** Ends a transform that asks for a value which it cannot be given. */
const NO_VALUE = new Error('This value is not valid, or not ready.');

/** Reads a field whose transforms are handed built objects. */
export function transformObjects(source: FieldInput, run: DecodeRun, depth: number): unknown {
  const { field, input, given } = source;
  const transformState = transformStateOf(run);
  const isNested = transformState.nesting > 0;
  const mayRepeat = isNested && (transformState.isInResult || run.attempts !== undefined);
  const known = mayRepeat ? transformState.results.find(field, given, input) : undefined;
  if (known) return replay(known, run);
  if (!isNested) transformState.noteInput(input);
  if (mayRepeat) transformState.spendOnTransform(field, given);
  const call = new TransformCall(source, transformState, run, depth, isNested);
  const begun = ++transformState.begun;
  transformState.nesting++;
  try {
    const value = call.result();
    // Only a transform with others both around it and inside it can be repeated often enough to need the cache.
    if (isNested && transformState.begun > begun && isObject(given) && !run.full) {
      const holder = call.sawInput ? input : undefined;
      transformState.results.add(field, given, { holder, value, issues: run.issues.slice(call.mark) });
    }
    return value;
  } finally {
    transformState.nesting--;
  }
}

/** The run of one field's transforms. The value is built when they ask for it, since some read only `obj`. */
class TransformCall {
  readonly mark: number;
  sawInput = false;
  private state: 'unread' | 'built' | 'raw' | 'withheld' | 'over' = 'unread';
  private built: unknown;
  private handed: unknown;
  /** What stood in the built value before a transform could change it. */
  private leaves: unknown[] = [];
  private withdrawn: PendingIssue[] = [];
  private failure: { error: unknown } | undefined;

  constructor(
    private readonly source: FieldInput,
    private readonly transformState: TransformState,
    private readonly run: DecodeRun,
    private readonly depth: number,
    private readonly isNested: boolean,
  ) {
    this.mark = run.count;
  }

  result(): unknown {
    const { field, input, given, merged } = this.source;
    let value = given;
    let thrown: { error: unknown } | undefined;
    try {
      // In a patch, `obj` holds the built value too.
      if (merged !== undefined) value = this.handOver();
      for (const [at, transform] of field.transforms.entries())
        value = transform(value, input, undefined, undefined, (params) => this.watched(params, at === 0));
      // An async transform may ask for the value later. And where nothing will check an instance, its input is checked.
      if (isThenable(value) || (!field.nested && isData(given) && isBuilt(value))) this.handOver();
    } catch (error) {
      thrown = { error };
    }
    const { state } = this;
    if (state === 'unread') this.state = 'over';
    if (state === 'withheld' && isThenable(value)) Promise.resolve(value).catch(() => undefined);
    if (this.failure) throw this.failure.error;
    if (state === 'withheld') return this.built;
    if (thrown) {
      rethrowUnlessFromInput(thrown.error);
      // A TypeError says only that the transform expected the built value.
      if (state !== 'raw' || (thrown.error as Error | undefined)?.name !== 'TypeError') throw thrown.error;
    }
    // In a held field, the transform may have repaired the same object in place.
    const isUnrepaired = thrown !== undefined || (value === this.handed && !(field.isHeld && isObject(value)));
    if (state !== 'raw' || !isUnrepaired) return this.build(value);
    for (const issue of this.withdrawn) this.run.add(issue);
    return this.built;
  }

  /** Notes a read of `obj`, and builds `value` when it is read. A proxy is faster to make than getters. */
  private watched(params: TransformFnParams, isFirst: boolean): TransformFnParams {
    const { value: unbuilt } = params as { value: unknown };
    return new Proxy(params, {
      get: (target, key): unknown => {
        if (key === 'obj') this.sawInput = true;
        const member: unknown = Reflect.get(target, key);
        return key === 'value' && isFirst && Object.is(member, unbuilt) ? this.handOver() : member;
      },
    });
  }

  private handOver(): unknown {
    if (this.state === 'over') return this.source.given;
    if (this.state === 'unread') {
      this.state = 'withheld';
      try {
        this.state = this.read();
      } catch (error) {
        this.failure = { error };
      }
    }
    if (this.state === 'withheld') throw NO_VALUE;
    return this.handed;
  }

  private read(): 'built' | 'raw' | 'withheld' {
    const { run, transformState, depth } = this;
    const { field, shape, config, given, merged } = this.source;
    const [{ failures }, awaited] = [run, awaitedCount(run)];
    this.built =
      merged ?? (given === null || given === undefined ? given : slotOf(shape, config).read(given, run, depth));
    // The user's code must not see a value that still lacks a schema's output.
    if (awaitedCount(run) !== awaited) return 'withheld';
    if (run.failures === failures && !run.full) {
      this.leaves = leafValuesOf((this.handed = this.built), shape);
      return 'built';
    }
    if ((isData(given) && !field.isHeld) || run.failures === failures) return 'withheld';
    if (this.isNested && retriesOf(run.issues.slice(this.mark)) >= MOST_RETRIES) return 'withheld';
    if (this.isNested && !transformState.mayCopy(given)) throw tooDeepFor(field);
    // The transform may exist to repair such input, as by parsing JSON text. So it gets the raw input, and the issues
    // are withdrawn.
    this.withdrawn = run.withdraw(this.mark);
    for (const issue of this.withdrawn) issue.retries = (issue.retries ?? 0) + 1;
    this.handed = readPlain(given, run, depth);
    return 'raw';
  }

  /** Builds the plain data that the transforms gave. */
  private build(value: unknown): unknown {
    const { run, transformState, depth, state, sawInput } = this;
    const { field, shape, config, input, given, merged } = this.source;
    const { clientData, isInResult, originals } = transformState;
    const wasRaw = state === 'raw';
    const leaves = leafValuesOf(value, shape);
    const sawBuilt = this.leaves.some(isBuilt);
    clientData.noteSeen(given, sawBuilt ? 'built' : 'raw');
    if (sawInput && merged === undefined) clientData.noteSeen(input, sawBuilt ? 'both' : 'raw');
    else if (sawInput) clientData.noteSeenWithout(input, field.name, 'both');
    if (mayBePacked(given, shape, sawInput)) clientData.noteUnpacked(without(leaves, this.leaves));
    if (!wasRaw && !config.policy.buildsTransformResult(field)) return value;

    const plain = leaves.filter(isPlainObject);
    const isBuiltList =
      Array.isArray(value) && shape.is === 'array' && !('element' in shape.element) && value.every(isBuilt);
    if (plain.length === 0 && (isBuiltList || (!('element' in shape) && isBuilt(value)))) return value;
    const raw = plain.length > 0 && (wasRaw || sawInput) ? leafValuesOf(given, shape) : [];
    const replaced = without(plain, raw).length > 0 ? without(this.leaves, leaves).filter(isBuilt) : [];
    if (replaced.length === 0 && (!transformState.results.isEmpty || run.attempts))
      restoreIdentities(
        without(plain, raw),
        raw.filter(isPlainObject),
        (data) => wasRaw || transformState.mayCopy(data),
      );
    transformState.isInResult = true;
    transformState.originals = new Originals(replaced, sawInput && merged === undefined);
    try {
      const inner = replaced.length > 0 ? decodeConfigOf({ ...config, readsCopies: true }) : config;
      return buildRest(value, shape, inner, run, depth, field.isHeld || (wasRaw && typeof value === 'string'));
    } finally {
      Object.assign(transformState, { isInResult, originals });
      const retries = retriesOf(this.withdrawn);
      if (wasRaw) for (const issue of run.issues.slice(this.mark)) issue.retries = retries;
    }
  }
}

/** Notes what a transform has made of input for which no class is named. */
export function noteRawResult({ shape, input, given }: FieldInput, result: unknown, run: DecodeRun): void {
  const { clientData } = transformStateOf(run);
  clientData.noteSeen(input, 'raw');
  if (mayBePacked(given, shape, true)) clientData.noteUnpacked(result);
}

/** Whether a transform may have decoded its objects from bytes, from text other than JSON, or from other keys. */
function mayBePacked(given: unknown, shape: Shape, sawInput: boolean): boolean {
  if (given === undefined || given === null) return sawInput;
  return leafValuesOf(given, shape).some(
    (leaf) => (typeof leaf === 'string' && !parsedObject(leaf)) || ArrayBuffer.isView(leaf),
  );
}

function without<T>(values: readonly T[], others: readonly unknown[]): T[] {
  const excluded = new Set(others);
  return values.filter((value) => !excluded.has(value));
}
