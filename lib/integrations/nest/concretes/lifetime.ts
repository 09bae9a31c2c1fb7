import { lifecycle, scopeKeyOf } from '../../../concrete/index.js';
import type { VariantEntry } from '../../../registry/index.js';
import { buildConcrete, type Site } from './build-concrete.js';
import { needsStopping, start, stop } from './concrete-hooks.js';

type Building = Promise<object[]>;

/** The concretes that end together: those of one request, or those that last until shutdown. */
export class Lifetime {
  /** By value, or for the scope `singleton` by what all values have in common. */
  private kept = new WeakMap<object, Building>();
  /** What is still being built or will need stopping, with the key that releases it. */
  private readonly open = new Map<Building, object>();

  constructor(private readonly site: () => Site) {}

  /** The concrete of a value, built and started unless its scope keeps one. */
  async resolve(entry: VariantEntry, value: object): Promise<unknown> {
    const site = this.site();
    const key = scopeKeyOf(entry, value, site.host.container);
    return (await (this.kept.get(key) ?? this.begin(entry, value, key, site))).at(-1);
  }

  /** Stops what was built for one value. */
  release(value: object): Promise<void> {
    this.kept.delete(value);
    return this.stopAll([...this.open].filter(([, key]) => key === value).map(([building]) => building));
  }

  /** Stops everything. */
  end(): Promise<void> {
    this.kept = new WeakMap();
    return this.stopAll([...this.open.keys()]);
  }

  private begin(entry: VariantEntry, value: object, key: object, site: Site): Building {
    const building = buildAndStart(entry, value, site);
    if (entry.options.scope !== 'transient') this.kept.set(key, building);
    this.open.set(building, key);
    building.then(
      (parts) => parts.some(needsStopping) || this.open.delete(building),
      () => {
        this.open.delete(building);
        if (this.kept.get(key) === building) this.kept.delete(key);
      },
    );
    return building;
  }

  private stopAll(buildings: Building[]): Promise<void> {
    for (const building of buildings) this.open.delete(building);
    // A build that fails stops its own parts, and its callers hear of it.
    return lifecycle.endAll(buildings, async (building) => lifecycle.endAll(await building.catch(() => []), stop));
  }
}

async function buildAndStart(entry: VariantEntry, value: object, site: Site): Building {
  const parts = await buildConcrete(entry, value, site);
  try {
    for (const part of parts) await start(part);
    return parts;
  } catch (error) {
    await lifecycle.abandon(parts, stop);
    throw error;
  }
}
