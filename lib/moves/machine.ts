import type { KindTable } from '../registry/index.js';
import {
  type AnyClass,
  checkOptions,
  classOf,
  DefinitionError,
  isObject,
  nameOf,
  optionRule,
  type OptionRule,
  quote,
  shared,
  warn,
} from '../support/index.js';
import { hasTimeouts } from '../transition/index.js';
import type { SqlClient } from './client.js';
import { declaredHandlersOf, effectKindOf } from './effects/declarations.js';
import { EffectHandlers, type EffectsProvider, providerOfInstance } from './effects/handlers.js';
import type { JobQueue, JobRunner } from './jobs.js';
import { isSharedAcrossSchemas } from './location.js';
import { type Binding, defaultNameOf, type StateTable } from './state-table.js';

/** The options of a store. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Only the user knows the type of a client's transaction.
export interface StoreOptions<Transaction = any, Context = any> {
  /**
   * Instances of the kind's `@Effects` classes, or a function that gives them on first use. In Nest, those that are
   * providers are found at start-up.
   */
  effects?: readonly object[] | (() => readonly object[]);
  /** What runs `@AfterMove` handlers and timeouts. */
  jobs?: JobRunner;
  /**
   * The name under which moves and jobs are kept. Default: `table.column`. Set it to the old one after a rename.
   *
   * The default name of a store with a `schema` includes that schema. If you name such stores yourself, give each its
   * own name, or they may share their moves and keys.
   */
  name?: string;
  /**
   * Runs first in every transaction that the store opens, those of workers too. It is given the client's own
   * transaction and the context of the move. Set the tenant for row-level security here.
   *
   * It does not run in a transaction that is given to `within`. An `@OnMove` handler that moves another store's row
   * passes the context on with `as({ context: move.context })`, and that row's guards then see it.
   */
  prepare?: (transaction: Transaction, context: Context | undefined) => unknown;
}

/** What each of the {@link StoreOptions} must be. */
export const STORE_RULES: Record<keyof StoreOptions, OptionRule> = {
  effects: { expected: 'a list of instances', accepts: (value) => Array.isArray(value) || typeof value === 'function' },
  jobs: {
    expected: 'a PgBossJobs or a TestJobs',
    accepts: (value) => typeof (value as JobRunner | null)?.attach === 'function',
  },
  name: optionRule.name,
  prepare: optionRule.function,
};

/** For each pool, the machines that Nest has given `@Effects` providers. */
const adopters = shared('stores with found handlers', () => new WeakMap<object, Set<Machine>>());

/** Lists a container's `@Effects` classes for one store, so that a move can notice one that start-up missed. */
type EffectsLookup = (machine: Machine) => readonly AnyClass[];

const lookups = shared('lookups of effects', () => new Set<EffectsLookup>());

/**
 * Makes each move check that its store has all the handlers that a container lists.
 *
 * @returns A function to call when that container has closed.
 */
export function watchEffects(lookup: EffectsLookup): () => void {
  lookups.add(lookup);
  return () => lookups.delete(lookup);
}

/** What a store shares with its copies from `within` and `as`: the kind, the handlers and the jobs. */
export class Machine {
  /** Set by the store, from `jobs.attach`. */
  queue: JobQueue | undefined;
  /** With `prepare`, the row keys that have a move under way. A second move of such a key first asks for its schema. */
  readonly busyKeys = new Set<string>();
  readonly hasTimeouts: boolean;
  private found: readonly EffectsProvider[] = [];
  private checkedHandlers: EffectHandlers | undefined;
  private knownName: string | undefined;
  private readonly warnings = new Set<string>();

  constructor(
    readonly kind: KindTable,
    readonly home: Binding,
    readonly options: StoreOptions,
  ) {
    checkOptions(`The store of ${kind.name}`, options, STORE_RULES);
    this.hasTimeouts = hasTimeouts(kind);
    if (Array.isArray(options.effects)) this.warnOfHandlers(options.effects.filter(isObject).map(classOf));
  }

  get name(): string {
    return (this.knownName ??= this.options.name ?? defaultNameOf(this.home.table()));
  }

  get handlers(): EffectHandlers {
    if (this.checkedHandlers) return this.checkedHandlers;
    const { effects = [] } = this.options;
    const given = (typeof effects === 'function' ? effects() : effects).map(providerOfInstance);
    const others = this.found.filter(({ target }) => !given.some((provider) => provider.target === target));
    this.checkedHandlers = new EffectHandlers(this.kind, [...given, ...others]);
    this.warnOfHandlers(this.checkedHandlers.classes);
    return this.checkedHandlers;
  }

  /** Whether the store was given `effects`, even an empty list, or Nest has found some. */
  get knowsHandlers(): boolean {
    return this.options.effects !== undefined || this.found.length > 0;
  }

  /**
   * Adds the handlers that a container has found to those that the store was given.
   *
   * @returns A function to call when that container has closed.
   */
  adopt(providers: readonly EffectsProvider[]): () => void {
    this.found = providers;
    this.checkedHandlers = undefined;
    const { pool } = this.home.client;
    const machines = adopters.get(pool) ?? new Set();
    if (providers.length > 0) adopters.set(pool, machines.add(this));
    return () => machines.delete(this);
  }

  /** Throws where a move would skip a handler, or has jobs and no runner for them. */
  checkCanMove(): void {
    this.checkIsConnected();
    if (this.found.length === 0) this.checkIsNoBypass();
    const [afterMove] = this.handlers.afterMove;
    if (this.options.jobs || !(this.hasTimeouts || afterMove)) return;
    const reason = afterMove ? `${afterMove.method}() is an @AfterMove` : `${this.kind.name} has timeouts`;
    throw new DefinitionError(
      'JOBS_MISSING',
      `${reason}, so the store of ${this.home.table().place} needs a job runner. Give it { jobs }: a PgBossJobs from sealed-kinds/pg-boss, or in a test a TestJobs from sealed-kinds/testing.`,
    );
  }

  /** Warns once of an id such as `{ id, tenantId }`, whose other columns look like a condition and are ignored. */
  warnOfIgnoredColumns(id: object): void {
    if (this.warnings.has('id')) return;
    const table = this.home.table();
    const ignored = table.ignoredIn(id).join(', ');
    if (ignored === '') return;
    const message = `The store of ${table.place} was given an id with ${ignored}, but reads only the primary key from it. To keep to the rows that have such a value, call store.where({ ${ignored} }) first.`;
    this.warnOnce('id', 'ROW_ID_IGNORED', message);
  }

  /** Reports a key that is unique only within a tenant. Tenants would share recorded moves and idempotency keys. */
  reportPartialKey({ table, keyColumns }: StateTable): void {
    const message = `Under row-level security, tenants may each have a row of ${table} with the same ${keyColumns.join(' and ')}, and would share its moves and keys. Name every column of the primary key, such as id: ['tenant_id', 'id'].`;
    if (this.options.prepare) throw new DefinitionError('ROW_KEY_NOT_UNIQUE', message);
    this.warnOnce('key', 'ROW_KEY_PARTIAL', message);
  }

  /** Warns, once for the store, of a history that has no column to tell tenants apart by. */
  async warnOfSharedHistory(client: SqlClient, history: string): Promise<void> {
    const table = this.home.table();
    if (this.warnings.has('history') || !(await isSharedAcrossSchemas(client, table, history))) return;
    const message = `Several schemas have a table ${table.table}, and they share the history ${history}, where rows with one key mix. Create the history's table in each schema, or read moves() instead.`;
    this.warnOnce('history', 'HISTORY_CROSSES_TENANTS', message);
  }

  /** Warns, once for the store and a state, that the jobs of a timeout are dropped. */
  warnOfDroppedTimeout(tag: string): void {
    const message = `The store of ${this.home.table().place} drops the jobs of a timeout that ${quote(tag)} does not declare, since no worker has known it for a day. If you removed that timeout, there is nothing to do. If you added it, deploy it to the workers.`;
    this.warnOnce(`timeout ${tag}`, 'TIMEOUT_DROPPED', message);
  }

  private warnOfHandlers(classes: Iterable<AnyClass>): void {
    for (const target of classes) {
      if (effectKindOf(target) !== this.kind) continue;
      for (const { warnings } of declaredHandlersOf(target, this.kind))
        for (const message of warnings) this.warnOnce(message, 'EFFECT_REPEATS', message);
    }
  }

  private warnOnce(topic: string, code: string, message: string): void {
    if (!this.warnings.has(topic)) warn(code, message);
    this.warnings.add(topic);
  }

  private checkIsConnected(): void {
    for (const lookup of lookups) {
      const missed = lookup(this).find((target) => !this.handlers.classes.has(target));
      if (!missed) continue;
      throw new DefinitionError(
        'EFFECTS_MISSING',
        `${nameOf(missed)} handles the moves of ${this.kind.name}, but the store of ${this.home.table().place} would skip it. They are connected as the application starts, so keep both, and KindModule, out of lazily loaded modules. In a test, await init() first.`,
      );
    }
  }

  private checkIsNoBypass(): void {
    for (const other of adopters.get(this.home.client.pool) ?? []) {
      if (defaultNameOf(other.home.table()) !== defaultNameOf(this.home.table())) continue;
      throw new DefinitionError(
        'EFFECTS_MISSING',
        `This store of ${this.home.table().place} is no provider, so its moves would skip the application's @Effects. Inject the store that is one.`,
      );
    }
  }
}
