import type { KindTable, VariantEntry } from '../../registry/table.js';
import { type InputPlan, planInput } from '../plan/input-plan.js';
import { taggingOf } from '../plan/tagging.js';
import { type Data, isObject, take } from '../values.js';
import { modeOf, notAnObject, variantSlot } from './read-kind.js';
import { Run } from './run.js';
import { type Reader, type Scope, scopeOf, type Slot } from './scope.js';

interface Candidate {
  readonly entry: VariantEntry;
  readonly plan: InputPlan;
  readonly slot: Slot;
}

interface Attempt {
  readonly value: unknown;
  readonly run: Run;
}

/** Makes the reader of a kind without tags. It takes the variant that fits and uses most of the input's keys. */
export function untaggedReader(table: KindTable, entries: readonly VariantEntry[], outer: Scope): Reader {
  // Only its validators tell one variant from another.
  const scope = scopeOf({ ...outer, checked: true });
  const candidates = entries.map((entry) => ({
    entry,
    plan: planInput(entry.variant, { ...scope, mode: modeOf(entry, scope.override) }, taggingOf(entry)),
    slot: variantSlot(entry, scope),
  }));
  return (input, run, depth) => {
    if (!isObject(input)) return notAnObject(table, input, run);
    // Each candidate of an outer kind reads this object again. Without a memory that takes exponential time.
    const attempts = run.attempts ?? new Map<object, Map<object, Attempt>>();
    const byInput = attempts.get(candidates) ?? new Map<object, Attempt>();
    attempts.set(candidates, byInput);
    const attempt = byInput.get(input) ?? choose(table, candidates, input, depth, () => branch(run, attempts));
    byInput.set(input, attempt);
    for (const finding of attempt.run.findings) run.add({ ...finding, path: [...finding.path] });
    return attempt.value;
  };
}

function branch({ maxDepth, maxIssues, awaits }: Run, attempts: Run['attempts']): Run {
  return Object.assign(new Run(maxDepth, maxIssues, awaits), { attempts });
}

function choose(table: KindTable, candidates: Candidate[], input: Data, depth: number, newRun: () => Run): Attempt {
  const ranked = candidates
    .map((candidate) => ({ ...candidate, score: candidate.entry === table.fallback ? -1 : keysUsed(candidate, input) }))
    .sort((a, b) => b.score - a.score);
  let nearest: { run: Run; score: number; name: string } | undefined;
  for (const { entry, slot, score } of ranked) {
    const run = newRun();
    const value = slot.read(input, run, depth);
    if (run.failures === 0) return { value, run };
    if (!nearest || (score === nearest.score && run.failures < nearest.run.failures)) {
      nearest = { run, score, name: entry.name };
    }
  }
  const { run: closest, name } = nearest as NonNullable<typeof nearest>;
  const run = newRun();
  // Of a chain of untagged values only the innermost is named, or the names would crowd out the cause.
  if (candidates.length > 1 && run.maxIssues > 1 && !closest.findings.some(({ code }) => code === 'noVariantFits')) {
    run.refuse('noVariantFits', `fits no variant of ${table.name}. The nearest is ${name}`);
  }
  for (const finding of closest.findings) run.add(finding);
  return { value: input, run };
}

function keysUsed({ plan }: Candidate, input: Data): number {
  let used = 0;
  for (const key of plan.known) if (take(input, key) !== undefined) used++;
  return used;
}
