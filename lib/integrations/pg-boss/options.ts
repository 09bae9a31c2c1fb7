import { DefinitionError, didYouMean, quote } from '../../support/index.js';

/** The options of {@link PgBossJobs}. Times are in milliseconds. */
export interface PgBossJobsOptions {
  /** Whether this process runs jobs. With `false` it only writes them, and needs no `@AfterMove` class. Default: `true`. */
  work?: boolean;
  /** How many jobs of each store run at once in this process. Default: 5. */
  concurrency?: number;
  /** How often a job that fails is tried again before it is kept as failed. Default: 12. */
  retries?: number;
  /** The least wait before the first retry, rounded up to seconds. It doubles each time. 0 retries at once. Default: 1,000. */
  retryDelay?: number;
  /** How long an attempt may run before it counts as failed. Default: 15 minutes. */
  timeLimit?: number;
  /** How often an idle worker looks for jobs that are due. Default: 1,000. */
  pollInterval?: number;
  /** The schema for pg-boss's tables. Keep it apart from that of your own pg-boss. Default: `sealed_kinds_jobs`. */
  schema?: string;
  /** Hears of each failed attempt, and of trouble with the database. Default: the message goes to `console.error`. */
  onError?(error: Error): void;
}

/** The options, with their defaults. */
export type Settings = Required<PgBossJobsOptions>;

const DEFAULTS: Settings = {
  work: true,
  concurrency: 5,
  retries: 12,
  retryDelay: 1000,
  timeLimit: 15 * 60_000,
  pollInterval: 1000,
  schema: 'sealed_kinds_jobs',
  // Not the whole error: those of HTTP and SQL clients carry their requests, secrets included.
  onError: (error) => console.error(String(error)),
};

/** The longest wait that a timer takes. */
const LARGEST = 2 ** 31 - 1;

/** Checks the options and fills them in. */
export function settingsOf(options: PgBossJobsOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    const problem = problemOf(name, value);
    if (problem) throw new DefinitionError('OPTION_INVALID', `The option ${quote(name)} of PgBossJobs ${problem}`);
  }
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}

function problemOf(name: string, value: unknown): string | undefined {
  if (!Object.hasOwn(DEFAULTS, name)) return `does not exist.${didYouMean(name, Object.keys(DEFAULTS))}`;
  const type = typeof DEFAULTS[name as keyof Settings];
  if (typeof value !== type) return `must be a ${type}.`;
  // pg-boss puts the schema into its SQL as it is.
  if (typeof value === 'string' && !/^[a-z_][a-z\d_]{0,49}$/.test(value)) {
    return 'must have up to 50 small letters, digits and underscores, and not begin with a digit.';
  }
  const least = name === 'retries' || name === 'retryDelay' ? 0 : 1;
  if (typeof value === 'number' && !(Number.isInteger(value) && value >= least && value <= LARGEST)) {
    return `must be a whole number from ${least} to ${LARGEST}.`;
  }
  return undefined;
}
