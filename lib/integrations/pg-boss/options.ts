import { checkOptions, type OptionRule, optionRule } from '../../support/index.js';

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

const wholeNumberFrom = (least: number): OptionRule => ({
  expected: `a whole number from ${least} to ${LARGEST}`,
  accepts: (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= LARGEST,
});

const RULES: Record<keyof Settings, OptionRule> = {
  work: optionRule.flag,
  concurrency: wholeNumberFrom(1),
  retries: wholeNumberFrom(0),
  retryDelay: wholeNumberFrom(0),
  timeLimit: wholeNumberFrom(1),
  pollInterval: wholeNumberFrom(1),
  // pg-boss puts the schema into its SQL as it is.
  schema: {
    expected: 'a name of up to 50 small letters, digits and underscores, that does not begin with a digit',
    accepts: (value) => typeof value === 'string' && /^[a-z_][a-z\d_]{0,49}$/.test(value),
  },
  onError: optionRule.function,
};

/** Checks the options and fills them in. */
export function settingsOf(options: PgBossJobsOptions): Settings {
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  checkOptions('PgBossJobs', given, RULES);
  return { ...DEFAULTS, ...given };
}
