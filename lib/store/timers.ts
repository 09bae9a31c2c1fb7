import type { VariantEntry } from '../registry/index.js';
import { graphOf, movesOf, type StateTimeout, timeoutsOf } from '../transition/index.js';
import type { Job, MoveData, TimeoutData } from './jobs.js';

/** One of a state's timeouts, with what its jobs know it by. */
export interface Timer extends StateTimeout {
  readonly index: number;
  readonly repeat: number;
}

/** A timeout that is sending its event. */
export interface Firing {
  readonly timer: Timer;
  readonly dueAt: Date;
  /** The id of its move, if that is a stay. */
  readonly stayId: string;
}

/** A move from a state to the same variant. */
export interface Return {
  readonly before: object;
  readonly continuesVisit: boolean;
  readonly firing: Firing | undefined;
}

/** PostgreSQL cannot read a later date as JavaScript writes it, and no such timeout will ever be due. */
const END_OF_TIME = Date.UTC(10_000, 0);

/** The timeouts of a state. */
export function timersOf(entry: VariantEntry): Timer[] {
  return timeoutsOf(entry).map((timeout, index, all) => {
    const repeat = all.slice(0, index).filter(({ event }) => event === timeout.event).length;
    return { ...timeout, index, repeat };
  });
}

/** The timers that a move must queue, each with its time. */
export function timersToQueue(entry: VariantEntry, state: object, at: Date, back?: Return): [Timer, Date][] {
  return timersOf(entry).flatMap((timer): [Timer, Date][] => {
    // The old one first: a deadline that reads the clock then looks put off, and never brought forward.
    const wasDueAt = back && timer.isDeadline ? timer.dueAt(back.before, at) : undefined;
    const dueAt = timer.dueAt(state, at);
    return dueAt && (!back || needsJob(timer, dueAt, wasDueAt, at, back)) ? [[timer, dueAt]] : [];
  });
}

/** The job of a timer, unless it can never be due. */
export function timerJobs(move: MoveData, entry: VariantEntry, timer: Timer, time: Date, since?: Date): Job[] {
  if (time.getTime() >= END_OF_TIME) return [];
  const { event, index, repeat } = timer;
  const dueAt = new Date(Math.max(0, time.getTime())).toJSON();
  const data: TimeoutData = { dueAt, ...(since && { overdueSince: since.toJSON() }) };
  if (timeoutsOf(entry).length > 1) return [{ task: 'timer', move, ...data, event, index, repeat }];
  const hasStays = [...movesOf(graphOf(entry.table), entry).values()].some(({ stays }) => stays);
  return [
    hasStays || move.isRecordedApart ? { task: 'timer', move, ...data, index } : { task: 'timeout', move, ...data },
  ];
}

function needsJob(timer: Timer, dueAt: Date, wasDueAt: Date | undefined, now: Date, back: Return): boolean {
  const { continuesVisit, firing } = back;
  if (!timer.isDeadline) return !continuesVisit;
  if (!wasDueAt) return true;
  const isChanged = dueAt.getTime() !== wasDueAt.getTime();
  if (!continuesVisit) return isChanged || !firing || isAfter(timer, dueAt, firing);
  // The job that still waits for the old deadline will find the later one, so a sliding deadline piles up no jobs.
  const isWaiting = wasDueAt > now && firing?.timer.index !== timer.index;
  return isChanged && !(isWaiting && dueAt > wasDueAt);
}

/** Timeouts fire in this order, so one that is not after the one that is firing has had its turn. */
function isAfter({ index }: Timer, dueAt: Date, firing: Firing): boolean {
  if (index === firing.timer.index) return false;
  return (dueAt.getTime() - firing.dueAt.getTime() || index - firing.timer.index) > 0;
}
