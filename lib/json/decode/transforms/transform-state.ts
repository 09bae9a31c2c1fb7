import { type DecodeRun, TooDeep } from '../../../codec-runtime/index.js';
import type { InputField } from '../../../model/index.js';
import type { Data } from '../../../support/index.js';
import { ClientData } from './client-data.js';
import { sizeOf } from './content.js';
import type { Originals } from './copies.js';
import { FieldResults } from './results.js';

// Repeated work is limited to this many times the size of the input, plus the allowance.
const MOST_REPEATS = 32;
const ALLOWANCE = { copied: 100_000, transformed: 10_000 };

/** What one call keeps, so that transforms of nested objects neither repeat their work nor open fields to the client. */
export class TransformState {
  readonly clientData = new ClientData();
  readonly results = new FieldResults();
  /** How often each instance has passed its validators before an outer transform could change it. */
  readonly earlyPasses = new Map<object, number>();
  /** How many fields with such a transform are being read, one inside the other. */
  nesting = 0;
  /** How many have been begun in all. */
  begun = 0;
  /** Whether the data being read is what a transform gave. */
  isInResult = false;
  /** What the plain objects being read may be copies of. */
  originals: Originals | undefined;

  private readonly spent = { copied: 0, transformed: 0 };
  private measured: Set<object> | undefined;
  private unmeasured: Data[] = [];
  private inputSize = 0;

  /** Counts an object as part of the input, whose size sets the limits. */
  noteInput(input: Data): void {
    this.unmeasured.push(input);
  }

  /** Counts the copying or comparing of some input. Tells whether that is within the limit. */
  mayCopy(data: unknown): boolean {
    // Checks the limit first, since `sizeOf` takes time too.
    return this.spend('copied', 0) && this.spend('copied', sizeOf(data));
  }

  /** Ends the call where a transform has run far more often than the input has values. */
  spendOnTransform(field: InputField, given: unknown): void {
    if (!this.spend('transformed', typeof given === 'string' ? sizeOf(given) : 1)) throw tooDeepFor(field);
  }

  private spend(work: keyof typeof ALLOWANCE, amount: number): boolean {
    const excess = (this.spent[work] += amount) - ALLOWANCE[work];
    if (excess <= 0) return true;
    this.inputSize += sizeOf(this.unmeasured, (this.measured ??= new Set())) - 1;
    this.unmeasured = [];
    return excess <= MOST_REPEATS * this.inputSize;
  }
}

/** Ends a call whose work would grow faster than its input. */
export function tooDeepFor({ where }: InputField): TooDeep {
  return new TooDeep(`nests too deeply for the @Transform of ${where}, whose results must be read again at each level`);
}

/** The state of the call that a run belongs to. */
export function transformStateOf(run: DecodeRun): TransformState {
  return ((run.root ?? run).transformState ??= new TransformState()) as TransformState;
}
