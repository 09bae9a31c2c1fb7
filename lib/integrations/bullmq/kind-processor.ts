import type { Job } from 'bullmq';
import {
  type Exhaustive,
  type HandlerArguments,
  type Handlers,
  matchedKindOf,
  type MatcherOf,
  type NoUnknownArms,
  type Result,
  type Text,
} from '../../match/index.js';
import {
  armsFor,
  type ArmTable,
  entryOf,
  type Handle,
  handleOf,
  type KindTable,
  tableOf,
  type Tags,
} from '../../registry/index.js';
import { type AnyFunction, DefinitionError, describe, type Instance, isPlainObject } from '../../support/index.js';
import { checkCanKeepJobs } from './keep-job.js';
import { checkBullMq } from './peer.js';
import { type KindProcessorOptions, restore } from './restore.js';

/** What BullMQ gives a processor, and a handler gets after its value. */
type JobContext = [job: Job, token?: string, signal?: AbortSignal];

type JobProcessor<R> = (...context: JobContext) => Promise<Awaited<R>>;

type JobArms<M, Given extends PropertyKey> = {
  [Key in Given]: (
    value: Handled<M, Key extends '_' ? Exclude<Tags<M>, Text<Given>> : Text<Key>>,
    ...context: JobContext
  ) => unknown;
} & NoInfer<NoUnknownArms<Tags<M>, Given>>;

type Handled<M, Tag> = { [Key in keyof M]: Text<Key> extends Tag ? Instance<M[Key]> : never }[keyof M];

type JobMatcher<H, K, M> = MatcherOf<H, K, M> &
  (((...args: HandlerArguments<H, K, M>) => void) extends (...context: JobContext) => void
    ? unknown
    : { 'after its value, a handler can only take': JobContext });

/**
 * The arguments after a matcher. Where `H` is an object literal that is no matcher, it demands one too many. The
 * compiler then leaves that overload out of its message, and says only what is wrong with the arms.
 */
type AfterMatcher<H, Fits> = [H] extends [Fits]
  ? [options?: KindProcessorOptions]
  : (object extends H ? true : [H] extends [Record<string, unknown>] ? true : false) extends true
    ? [options: KindProcessorOptions | undefined, notAMatcher: never]
    : [options?: KindProcessorOptions];

/**
 * Makes a BullMQ processor that restores each job's variant and calls its arm, with the job, its token and its signal
 * as further arguments. A job that cannot be restored fails without retries, with an `UnrecoverableError` that has
 * `code`, `issues` and `cause`. In a sandbox whose parent process has not imported `sealed-kinds/bullmq`, a job that
 * `removeOnFail` would delete is delayed instead, and is tried again every ten minutes.
 *
 * @example `new Worker('emails', kindProcessor(Emails, { welcome: (email, job) => send(email) }), { connection })`
 */
export function kindProcessor<S extends Handle, Given extends PropertyKey, A>(
  kind: S,
  arms: Exhaustive<Tags<S['variants']>, Tags<S['variants']>, Given, A & JobArms<S['variants'], Given>>,
  options?: KindProcessorOptions,
): JobProcessor<Result<A>>;
/**
 * Makes a BullMQ processor that restores each job's variant and calls the `@Matcher`'s method for it, with the job,
 * its token and its signal as further arguments. A job that cannot be restored fails without retries.
 *
 * @example `new Worker('emails', kindProcessor(Emails, new Mailer()), { connection })`
 */
export function kindProcessor<S extends Handle, H extends object>(
  kind: S,
  matcher: H & NoInfer<JobMatcher<H, Instance<S['kind']>, S['variants']>>,
  ...rest: AfterMatcher<H, JobMatcher<H, Instance<S['kind']>, S['variants']>>
): JobProcessor<ReturnType<Handlers<H, Instance<S['kind']>, S['variants']>>>;
export function kindProcessor(
  kind: Handle,
  handlers: object,
  options: KindProcessorOptions = {},
): JobProcessor<unknown> {
  checkBullMq();
  checkCanKeepJobs();
  const table = tableOf(kind, 'kindProcessor');
  const handle = isPlainObject(handlers) ? byArms(table, handlers) : byMatcher(table, handlers);
  // BullMQ passes a signal only to a processor that declares three parameters.
  return async (job, token, signal) => handle(await restore(table, job, token, options), job, token, signal);
}

function byArms(table: KindTable, arms: ArmTable): AnyFunction {
  const chosen = armsFor(arms, table.tags, `kindProcessor on ${table.name}`);
  return (value, ...context) => chosen[entryOf(table, value, 'kindProcessor').index]!(value, ...context);
}

// Checked now: at the first job, the mistake would use up the attempts of every job in the queue.
function byMatcher(table: KindTable, matcher: object): AnyFunction {
  if (matchedKindOf(matcher) !== table) {
    throw new DefinitionError(
      'MATCHER_UNDECLARED',
      `kindProcessor was given ${describe(matcher)}. Give it an object of arms, or an instance of a class that has @Matcher with the handle of ${table.name}.`,
    );
  }
  const { dispatch } = handleOf(table);
  return (...args) => dispatch(matcher, ...args);
}
