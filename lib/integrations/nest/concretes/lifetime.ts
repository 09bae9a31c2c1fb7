import { lifecycle, scopeKeyOf } from '../../../concrete/index.js';
import type { VariantEntry } from '../../../registry/index.js';
import { buildConcrete, type BuildContext } from './build-concrete.js';

type PendingBuild = Promise<object[]>;

/** The concretes that end together: those of one request, or those that last until shutdown. */
export class Lifetime {
  /** By `scopeKeyOf`. */
  private cache = new WeakMap<object, PendingBuild>();
  /** What is still being built or will need stopping, with the key that releases it. */
  private readonly open = new Map<PendingBuild, object>();

  constructor(private readonly context: () => BuildContext) {}

  /** The concrete of a value, built and started unless its scope has cached one. */
  async resolve(entry: VariantEntry, value: object): Promise<unknown> {
    const context = this.context();
    const key = scopeKeyOf(entry, value, context.host.container);
    return (await (this.cache.get(key) ?? this.begin(entry, value, key, context))).at(-1);
  }

  /** Stops what was built for one value. */
  release(value: object): Promise<void> {
    this.cache.delete(value);
    return this.stopAll([...this.open].filter(([, key]) => key === value).map(([build]) => build));
  }

  end(): Promise<void> {
    this.cache = new WeakMap();
    return this.stopAll([...this.open.keys()]);
  }

  private begin(entry: VariantEntry, value: object, key: object, context: BuildContext): PendingBuild {
    const build = buildAndStart(entry, value, context);
    if (entry.options.scope !== 'transient') this.cache.set(key, build);
    this.open.set(build, key);
    build.then(
      (parts) => parts.some(needsStopping) || this.open.delete(build),
      () => {
        this.open.delete(build);
        if (this.cache.get(key) === build) this.cache.delete(key);
      },
    );
    return build;
  }

  private stopAll(builds: PendingBuild[]): Promise<void> {
    for (const build of builds) this.open.delete(build);
    // Where a build fails, `buildAndStart` has stopped its parts, and `resolve` has rejected.
    return lifecycle.endAll(builds, async (build) => lifecycle.endAll(await build.catch(() => []), stop));
  }
}

async function buildAndStart(entry: VariantEntry, value: object, context: BuildContext): PendingBuild {
  const parts = await buildConcrete(entry, value, context);
  try {
    for (const part of parts) await start(part);
    return parts;
  } catch (error) {
    await lifecycle.abandon(parts, stop);
    throw error;
  }
}

const STARTING = ['onModuleInit', 'onApplicationBootstrap'];
const STOPPING = ['onModuleDestroy', 'beforeApplicationShutdown', 'onApplicationShutdown'];

/** Starts an object that Nest does not know of: its `@SetUp()` methods, then its lifecycle hooks. */
export async function start(part: object): Promise<void> {
  await lifecycle.setUp(part);
  await lifecycle.callInTurn(part, STARTING);
}

/** Stops an object that Nest does not know of: its lifecycle hooks, then its disposer, even if a hook fails. */
export function stop(part: object): Promise<void> {
  return lifecycle.endAll([lifecycle.disposeOf, (it: object) => lifecycle.callInTurn(it, STOPPING)], (end) =>
    end(part),
  );
}

/** Whether {@link stop} would do anything. */
function needsStopping(part: object): boolean {
  return lifecycle.isDisposable(part) || STOPPING.some((hook) => hook in part);
}
