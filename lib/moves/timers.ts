import { declaredTimeoutsOf, type VariantEntry } from '../registry/index.js';
import { perObject } from '../support/index.js';
import { graphOf, movesOf, type StateTimeout, timeoutsOf } from '../transition/index.js';
import type { Job, MoveData } from './jobs.js';

/** A state's timeout. `index` is its place in the list, and `repeat` that among the `repeats` with its event. */
export interface Timer extends StateTimeout {
  readonly index: number;
  readonly repeat: number;
  readonly repeats: number;
}

/** A timeout that is sending its event. */
export interface Firing {
  readonly timer: Timer;
  readonly dueAt: Date;
  /** The id of its move, if that is a stay. */
  readonly stayId: string;
}

/** A stay, or a timeout's move between states that have the same timeouts. */
export interface Reentry {
  readonly before: object;
  readonly continuesVisit: boolean;
  readonly firing: Firing | undefined;
}

/** PostgreSQL cannot read a later date as JavaScript writes it, and no such timeout will ever be due. */
const END_OF_TIME = Date.UTC(10_000, 0);

/** The timeouts of a state. */
export const timersOf: (entry: VariantEntry) => readonly Timer[] = perObject((entry: VariantEntry) =>
  timeoutsOf(entry).map((timeout, index, all) => {
    const repeat = all.slice(0, index).filter(({ event }) => event === timeout.event).length;
    return { ...timeout, index, repeat, repeats: all.filter(({ event }) => event === timeout.event).length };
  }),
);

/** The timers that a move must queue, each with its time. */
export function timersToQueue(entry: VariantEntry, state: object, at: Date, reentry?: Reentry): [Timer, Date][] {
  return timersOf(entry).flatMap((timer): [Timer, Date][] => {
    // The old state first. A deadline based on `Date.now()` then seems later, never earlier.
    const wasDueAt = reentry && timer.isDeadline ? timer.dueAt(reentry.before, at) : undefined;
    const dueAt = timer.dueAt(state, at);
    if (!dueAt) return [];
    if (reentry?.continuesVisit)
      return isRearmedByStay(timer, dueAt, wasDueAt, at, reentry.firing) ? [[timer, dueAt]] : [];
    const isSpent =
      reentry?.firing && hasJustFired(timer, dueAt, wasDueAt, reentry.firing) && mayComeBack(entry, timer);
    return isSpent ? [] : [[timer, dueAt]];
  });
}

/** Whether two states have their timeouts from one declaration: they are the same, or inside one inner kind. */
export function shareTimeouts(one: VariantEntry, other: VariantEntry): boolean {
  return declaredTimeoutsOf(one)[0] === declaredTimeoutsOf(other)[0];
}

/** The job of a timer, unless it can never be due. */
export function timerJobs(move: MoveData, entry: VariantEntry, timer: Timer, time: Date): Job[] {
  if (time.getTime() >= END_OF_TIME) return [];
  const { event, index, repeat, repeats } = timer;
  const dueAt = new Date(Math.max(0, time.getTime())).toJSON();
  if (timeoutsOf(entry).length > 1)
    return [{ task: 'timer', move, dueAt, event, index, repeat, ...(repeats > 1 && { repeats }) }];
  const hasStays = [...movesOf(graphOf(entry.table), entry).values()].some(({ stays }) => stays);
  if (hasStays) return [{ task: 'timer', move, dueAt, event, index }];
  return [move.isRecordedApart ? { task: 'timer', move, dueAt, index } : { task: 'timeout', move, dueAt }];
}

function isRearmedByStay(timer: Timer, dueAt: Date, wasDueAt: Date | undefined, now: Date, firing?: Firing): boolean {
  if (!timer.isDeadline || dueAt.getTime() === wasDueAt?.getTime()) return false;
  // The job that still waits for the old deadline will find the later one, so a sliding deadline piles up no jobs.
  const isWaiting = wasDueAt !== undefined && wasDueAt > now && firing?.timer.index !== timer.index;
  return !(isWaiting && dueAt > wasDueAt);
}

/** Whether a deadline is unchanged, and is the one that is firing or was due before it. */
function hasJustFired({ index, isDeadline }: Timer, dueAt: Date, wasDueAt: Date | undefined, firing: Firing): boolean {
  const gap = dueAt.getTime() - firing.dueAt.getTime();
  if (index === firing.timer.index) return isDeadline && gap === 0;
  return dueAt.getTime() === wasDueAt?.getTime() && (gap || index - firing.timer.index) < 0;
}

/** Whether the event can lead to a state with the same timeouts. Only then could a past deadline fire for ever. */
function mayComeBack(entry: VariantEntry, { event }: Timer): boolean {
  const targets = movesOf(graphOf(entry.table), entry).get(event)?.targets ?? [];
  return targets.some((target) => shareTimeouts(entry, target));
}
