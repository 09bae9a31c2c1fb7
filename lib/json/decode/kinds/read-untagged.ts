import { bundled, type DecodeRun, type PendingIssue, trialRun } from '../../../codec-runtime/index.js';
import { collections, type InputPlan, type KindShape, taggedEntriesOf } from '../../../model/index.js';
import { findEntry, type KindTable, type VariantEntry } from '../../../registry/index.js';
import { type Data, isData, isObject, readKey } from '../../../support/index.js';
import { awaitedCount } from '../async-schemas.js';
import { checkedConfig, type DecodeConfig, type Reader, type Slot } from '../config.js';
import { inputPlanOf } from '../read-class.js';
import { replay, retriesOf } from '../transforms/results.js';
import { type Chooser, chooserOf } from './choose-variant.js';
import { bareKeyOf, variantConfig, variantPlan, variantSlot } from './read-variant.js';
import { notAnObject } from './refuse-tag.js';

interface Candidate {
  readonly entry: VariantEntry;
  readonly slot: Slot;
  /** How many of an object's keys it would use. */
  readonly score: (input: Data) => number;
}

interface Attempt {
  readonly value: unknown;
  readonly issues: readonly PendingIssue[];
}

// These rank below every variant that can take an object.
const [FALLBACK_SCORE, NO_OBJECT_SCORE] = [-1, -2];

/**
 * Makes the reader of a kind in the untagged layout. Variants with `taggedBy` are looked up. Of the others it takes
 * the one that fits and uses most of the input's keys.
 */
export function untaggedReader(shape: KindShape, outer: DecodeConfig): Reader {
  const { table, only } = shape;
  // Only its validators tell one variant from another.
  const config = checkedConfig(outer);
  const entries = only ? [only] : table.entries;
  const tagged = new Map(
    taggedEntriesOf(table).flatMap((entry) => (entries.includes(entry) ? [[entry, variantSlot(entry, config)]] : [])),
  );
  const lookUp = tagged.size > 0 ? chooserOf(shape, config.coerce) : undefined;
  const candidates = entries
    .filter((entry) => !tagged.has(entry))
    .map((entry) => ({ entry, slot: variantSlot(entry, config), score: scorerOf(entry, config) }));
  const bare = candidates.filter(({ entry }) => entry.options.bare);
  const tryAll = cachingReader(table, candidates);
  const tryBare = cachingReader(table, bare);
  return (input, run, depth) => {
    if (!isData(input)) return bare.length > 0 ? tryBare(input, run, depth) : notAnObject(table, input, run);
    // A variant that is passed in as it is stays that variant.
    const own = findEntry(table, input);
    if (own && entries.includes(own)) return variantSlot(own, config).read(input, run, depth);
    if (!lookUp) return tryAll(input, run, depth);
    const slot = tagged.get(lookUp(input)?.entry as VariantEntry);
    if (slot) return slot.read(input, run, depth);
    if (candidates.every(({ score }) => score(input) === NO_OBJECT_SCORE)) return lookUp(input, run) ?? input;
    const { failures } = run;
    const value = tryAll(input, run, depth);
    if (run.failures !== failures) addTagIssues(lookUp, candidates, input, run);
    return value;
  };
}

/** Adds why no tagged variant fits, unless the input was plainly meant for one of the others. */
function addTagIssues(lookUp: Chooser, candidates: readonly Candidate[], input: Data, run: DecodeRun): void {
  const trial = trialRun(run);
  lookUp(input, trial);
  for (const issue of trial.issues) {
    const key = issue.path.at(-1) as string;
    const sign = readKey(input, key) === undefined ? input : { [key]: true };
    if (candidates.every(({ score }) => score(sign) <= 0)) run.add(issue);
  }
}

function cachingReader(table: KindTable, candidates: readonly Candidate[]): Reader {
  return (input, run, depth) => {
    // Each candidate of an outer kind reads this object again. Without a cache, that takes exponential time.
    const attempts = run.attempts ?? new Map<object, Map<object, Attempt>>();
    const byInput = attempts.get(candidates) ?? new Map<object, Attempt>();
    attempts.set(candidates, byInput);
    const attempt =
      byInput.get(input as object) ?? choose(table, candidates, input, depth, () => trialRun(run, attempts));
    if (isObject(input)) byInput.set(input, attempt);
    return replay(attempt, run);
  };
}

function choose(
  table: KindTable,
  candidates: readonly Candidate[],
  input: unknown,
  depth: number,
  newRun: () => DecodeRun,
): Attempt {
  const scoreOf = ({ entry, score }: Candidate): number =>
    isData(input) ? score(input) : entry === table.fallback ? FALLBACK_SCORE : 0;
  const ranked = candidates.map((candidate) => ({ ...candidate, score: scoreOf(candidate) }));
  let nearest: { run: DecodeRun; score: number; name: string } | undefined;
  let undecided: Attempt | undefined;
  // Counted over all candidates, since any of them may have run transforms on the input.
  let retries = 0;
  for (const { entry, slot, score } of ranked.sort((a, b) => b.score - a.score)) {
    const run = newRun();
    const value = slot.read(input, run, depth);
    if (run.failures === 0 && awaitedCount(run) === 0) return { value, issues: bundled(run.issues) };
    // Until the async schemas have answered, any variant may be the one, so theirs are all started.
    if (run.failures === 0) undecided ??= { value, issues: bundled(run.issues) };
    retries = Math.max(retries, retriesOf(run.issues));
    if (!nearest || (score === nearest.score && isNearer(run, nearest.run))) nearest = { run, score, name: entry.name };
  }
  if (undecided) return undecided;
  const { run: closest, name } = nearest as NonNullable<typeof nearest>;
  const run = newRun();
  // Of a chain of untagged values only the innermost is named, or the names would crowd out the cause.
  if (candidates.length > 1 && run.maxIssues > 1 && !closest.issues.some(({ code }) => code === 'noVariantFits')) {
    run.refuse('noVariantFits', `fits no variant of ${table.name}. The nearest is ${name}`);
  }
  for (const issue of closest.issues) run.add(retries > 0 ? { ...issue, retries } : issue);
  return { value: input, issues: bundled(run.issues) };
}

/** A bare variant that took the input's type and then found fault is nearer than one that takes another type. */
function isNearer(run: DecodeRun, other: DecodeRun): boolean {
  const [isMisfit, isOtherMisfit] = [run, other].map(({ issues }) =>
    issues.some(({ path, lacksSubject }) => path.length === 0 && lacksSubject),
  );
  return isMisfit === isOtherMisfit ? run.failures < other.failures : !isMisfit;
}

function scorerOf(entry: VariantEntry, config: DecodeConfig): Candidate['score'] {
  if (entry === entry.table.fallback) return () => FALLBACK_SCORE;
  const plan = variantPlan(entry, config);
  if (!entry.options.bare) return (input) => keysUsed(plan, input);
  const key = bareKeyOf(entry, config);
  const shape = plan.fields.find(({ name }) => name === key)?.shape;
  if (shape?.is === 'class') {
    const payload = inputPlanOf(shape.target, variantConfig(entry, config));
    return (input) => keysUsed(payload, input);
  }
  if (shape && 'element' in shape) {
    return (input) => (collections[shape.is].isKeyed ? Object.keys(input).length : NO_OBJECT_SCORE);
  }
  const mayTakeObject = shape?.is === 'scalar' ? shape.scalar.schema.type === 'object' : shape !== undefined;
  return () => (mayTakeObject ? 0 : NO_OBJECT_SCORE);
}

function keysUsed(plan: InputPlan, input: Data): number {
  let used = 0;
  for (const key of plan.known) if (readKey(input, key) !== undefined) used++;
  return used;
}
