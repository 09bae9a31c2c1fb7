import { Topic } from '../events/groups';
import { PullRequestEvents } from '../events/pull-request-events';
import type { AnyState } from '../states/pull-request-states';
import { openSince, type Seen } from './sightings';

/** Something that is true or false of a pull request, and the actions that make it so. */
interface Flag {
  readonly setBy: Seen['action'];
  readonly clearedBy: Seen['action'];
  /** Null where the sighting does not say. */
  readonly read: (seen: Seen) => boolean | null;
}

const CLOSED: Flag = { setBy: 'closed', clearedBy: 'reopened', read: ({ state }) => state.type === 'closed' };
const DRAFT: Flag = { setBy: 'converted_to_draft', clearedBy: 'ready_for_review', read: ({ isDraft }) => isDraft };

/**
 * The state on GitHub, as far as these sightings tell, in whatever order they are given. A merge is final. Otherwise
 * the latest `updated_at` wins, and `valueAfter` breaks ties.
 */
export function latestState(first: Seen, ...others: Seen[]): AnyState {
  const sightings = [first, ...others].sort(byTime);
  const merges = sightings.filter(({ state }) => state.type === 'merged');
  const merge = merges.filter(beginsItsState).at(-1) ?? merges[0];
  if (merge) return merge.state;

  let [isClosed, isDraft] = [false, false];
  let state: AnyState | undefined;
  for (const [at, tied] of groupByTime(sightings)) {
    isClosed = valueAfter(tied, CLOSED, isClosed);
    isDraft = valueAfter(tied, DRAFT, isDraft);
    const shown = (isClosed && tied.find(CLOSED.read)?.state) || openSince(new Date(at), isDraft);
    // The delivery that began a state knows best when that was, and who did it.
    const beginning = tied.filter((seen) => seen.state.type === shown.type && beginsItsState(seen)).at(-1);
    state = beginning?.state ?? (state?.type === shown.type ? state : shown);
  }
  return state ?? first.state;
}

/**
 * GitHub's times are whole seconds, so deliveries can tie. Where they disagree, their actions are counted: setting and
 * clearing a flag take turns, so the more frequent came last, and as many of each leave the flag as it was before.
 */
function valueAfter(tied: readonly Seen[], { setBy, clearedBy, read }: Flag, before: boolean): boolean {
  const shown = new Set(tied.map(read));
  if (shown.has(true) !== shown.has(false)) return shown.has(true);
  const count = (action: Seen['action']): number => tied.filter((seen) => seen.action === action).length;
  if (count(setBy) !== count(clearedBy)) return count(setBy) > count(clearedBy);
  const start = tied.find(({ action }) => action === null || action === 'opened');
  return (start && read(start)) ?? before;
}

function beginsItsState({ action }: Seen): boolean {
  return action === null || Topic.lifecycle.some((variant) => variant === PullRequestEvents.variants[action]);
}

/** The id only keeps the order of arrival from deciding, say, which of two accounts is named as the closer. */
function byTime(a: Seen, b: Seen): number {
  return a.at.getTime() - b.at.getTime() || ((a.deliveryId ?? '') < (b.deliveryId ?? '') ? -1 : 1);
}

function groupByTime(sightings: readonly Seen[]): Map<number, Seen[]> {
  const groups = new Map<number, Seen[]>();
  for (const seen of sightings) groups.set(seen.at.getTime(), [...(groups.get(seen.at.getTime()) ?? []), seen]);
  return groups;
}
