import fc from 'fast-check';

/** A delivery as GitHub would send it. */
export interface Delivery {
  id: string;
  isUrgent: boolean;
  body: any;
}

/** All the deliveries of one pull request, in order, and the state in which GitHub has it at the end. */
export interface Life {
  deliveries: Delivery[];
  state: any;
}

const ALWAYS = ['labeled', 'assigned', 'review_requested', 'teleported'];
const POSSIBLE: Record<string, string[]> = {
  draft: ['ready_for_review', 'ready_for_review', 'ready_for_review', 'closed', 'closed', ...ALWAYS],
  open: ['converted_to_draft', 'converted_to_draft', 'closed', 'closed', 'merged', ...ALWAYS],
  closed: ['reopened', 'reopened', 'reopened', 'reopened', ...ALWAYS],
  merged: ALWAYS,
};
const URGENT = ['assigned', 'review_requested', 'ready_for_review', 'closed'];

/** Written out here, so that the service's own table is not the judge. */
const LEGAL = [
  'draft open draft',
  'draft markReady open',
  'draft close closed',
  'open open open',
  'open convertToDraft draft',
  'open close closed',
  'open merge merged',
  'closed reopen draft',
  'closed reopen open',
];

/** Half of all steps fall in the same second as the one before. */
const step = fc.record({ choice: fc.nat(1000), seconds: fc.constantFrom(0, 0, 1, 60) });

/** What happens to a pull request, for `live`. */
export const plots = fc.record({ draft: fc.boolean(), steps: fc.array(step, { maxLength: 14, size: 'max' }) });

/** A model of GitHub. Each delivery's title is its id, so a notice shows which delivery it is for. */
export function live(number: number, plot: typeof plots extends fc.Arbitrary<infer Plot> ? Plot : never): Life {
  const deliveries: Delivery[] = [];
  let time = Date.UTC(2024, 4, 1);
  let { draft } = plot;
  let state: any;
  for (const { choice, seconds } of [{ choice: 0, seconds: 0 }, ...plot.steps]) {
    time += seconds * 1000;
    const at = new Date(time).toJSON();
    const login = `user-${time / 1000}`;
    const possible = state ? POSSIBLE[state.type]! : ['opened'];
    const happening = possible[choice % possible.length]!;
    if (happening === 'converted_to_draft' || happening === 'ready_for_review') draft = !draft;
    if (happening === 'merged') state = { type: 'merged', mergedAt: at, mergedBy: login, headSha: 'ec26c3e' };
    else if (happening === 'closed') state = { type: 'closed', closedAt: at, closedBy: login };
    else if (!ALWAYS.includes(happening))
      state = draft ? { type: 'draft', draftSince: at } : { type: 'open', readySince: at };

    const id = `${number}-${deliveries.length}`;
    const action = happening === 'merged' ? 'closed' : happening;
    const closed_at = state.closedAt ?? state.mergedAt ?? null;
    const pull_request = {
      title: id,
      state: closed_at ? 'closed' : 'open',
      draft,
      head: { sha: 'ec26c3e' },
      updated_at: at,
      closed_at,
      merged: state.type === 'merged',
      merged_at: state.mergedAt ?? null,
      merged_by: state.mergedBy ? { login: state.mergedBy } : null,
    };
    const body = { action, number, pull_request, repository: { id: 7, full_name: 'octo/model' }, sender: { login } };
    deliveries.push({ id, isUrgent: URGENT.includes(action), body });
  }
  return { deliveries, state };
}

/** Seeded lives, for the pull requests numbered from 1. */
export function lives(count: number, seed: number): Life[] {
  return fc.sample(plots, { seed, numRuns: count, unbiased: true }).map((plot, index) => live(index + 1, plot));
}

/** The items in a seeded order. */
export function shuffled<T>(items: T[], seed: number): T[] {
  return fc.sample(fc.shuffledSubarray(items, { minLength: items.length }), { seed, numRuns: 1, unbiased: true })[0]!;
}

/** Checks that a history is a legal path that ends in a state. */
export function expectLegalPath(history: { from: string; event: string; to: string }[], end: string): void {
  for (const [index, { from, event, to }] of history.entries()) {
    expect(LEGAL).toContain(`${from} ${event} ${to}`);
    expect(to).toBe(history[index + 1]?.from ?? end);
  }
}
