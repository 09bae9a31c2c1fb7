import { tracingChannel } from 'node:diagnostics_channel';

/** What subscribers hear of a move or a job. It holds tags and names, and never the value of a field. */
export interface Trace {
  readonly store: string;
  rowId: string;
  readonly event: string | undefined;
  /** Of a move, these two are known once it has been decided. */
  from: string | undefined;
  to: string | undefined;
}

/** What subscribers hear of a job. */
export interface JobTrace extends Trace {
  readonly task: 'move' | 'effect' | 'timeout';
  readonly handler: string | undefined;
  readonly moveId: string;
}

/** Runs a move between the events of the channel `sealed-kinds:move`. */
export const traceMove = tracer<Trace>('sealed-kinds:move');

/** Runs a job between the events of the channel `sealed-kinds:job`. */
export const traceJob = tracer<JobTrace>('sealed-kinds:job');

function tracer<Message extends object>(name: string): <T>(message: Message, work: () => Promise<T>) => Promise<T> {
  const channel = tracingChannel<unknown, Message>(name);
  return async <T>(message: Message, work: () => Promise<T>) => {
    let result: T | undefined;
    // Node would put a result on the message, and that is a state with its fields.
    await channel.tracePromise(async () => void (result = await work()), message);
    return result as T;
  };
}
