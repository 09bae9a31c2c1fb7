import { isDeepStrictEqual } from 'node:util';
import type {
  EntityMetadata,
  EntitySubscriberInterface,
  InsertEvent,
  LoadEvent,
  ObjectLiteral,
  QueryRunner,
  UpdateEvent,
} from 'typeorm';
import { isObject, isPlainObject, perObject, shared } from '../../support/index.js';
import { deepEquals } from '../../value/index.js';
import { KindTransformer } from './kind-transformer.js';

/** The metadata of a `@KindColumn`. */
type StateColumn = EntityMetadata['columns'][number] & { readonly transformer: KindTransformer };

/** The transaction of a `save`. Where it rolls back, what was saved in it must be written again. */
interface Saving {
  readonly runner: QueryRunner;
  outcome: 'open' | 'committed' | 'undone';
}

/** The value of an entity's column when the entity was last loaded or saved. */
interface Baseline {
  readonly entity: ObjectLiteral;
  readonly id: ObjectLiteral | undefined;
  readonly place: string;
  readonly value: object | null;
  readonly stored: unknown;
  /** Rises with each baseline that is recorded. */
  readonly order: number;
  readonly saving: Saving | undefined;
}

/** The `@KindColumn`s of an entity. */
export const stateColumnsOf: (metadata: EntityMetadata) => readonly StateColumn[] = perObject((metadata) =>
  metadata.columns.filter((column): column is StateColumn => KindTransformer.is(column.transformer)),
);

/** Whether the application listens for loads of an entity, and so may prepare its state. */
export function hasLoadListeners(metadata: EntityMetadata): boolean {
  return (
    [metadata, ...metadata.childEntityMetadatas].some(({ afterLoadListeners }) => afterLoadListeners.length > 0) ||
    metadata.connection.subscribers.some((subscriber) => subscriber !== baselines && subscriber.afterLoad)
  );
}

/**
 * Decides whether `save` writes a `@KindColumn`. TypeORM writes whatever differs from the row, so a stale entity would
 * undo a move. This remembers what each entity was loaded or saved with, and writes only what the caller has changed.
 */
class Baselines implements EntitySubscriberInterface {
  private readonly byEntity = new WeakMap<object, Map<string, Baseline>>();
  private readonly byValue = new WeakMap<object, Baseline>();
  /** The columns that a `save` is about to write. `insert` and `update` raise the same events, and are ignored. */
  private readonly unsaved = new WeakMap<object, Set<StateColumn>>();
  private readonly savings = new WeakMap<QueryRunner, Saving>();
  private count = 0;

  /** Whether to write the column of an entity, given the row as `save` has just loaded it. */
  mustWrite(metadata: EntityMetadata, column: StateColumn, entity: ObjectLiteral, row?: ObjectLiteral): boolean {
    const value = column.getEntityValue(entity) as object | null;
    if (row && this.isUntouched(metadata, column, entity, value)) return false;
    const current = row && (column.getEntityValue(row) as object | null | undefined);
    if (current !== undefined && isStoredAlike(column, value, current)) {
      this.remember(metadata, column, entity, column.transformer.to(value), undefined);
      return false;
    }
    this.byEntity.get(entity)?.delete(columnIdOf(column));
    if (value && this.byValue.get(value)?.entity === entity) this.byValue.delete(value);
    this.unsaved.set(entity, (this.unsaved.get(entity) ?? new Set<StateColumn>()).add(column));
    return true;
  }

  /** `merge`, `preload` or `create` has copied `source` into `target`. A state that came along keeps its baseline. */
  afterMerge(metadata: EntityMetadata, target: ObjectLiteral, source: ObjectLiteral): void {
    for (const column of stateColumnsOf(metadata)) {
      const value = column.getEntityValue(source) as object | null | undefined;
      const baseline = value === undefined ? undefined : this.baselineOf(metadata, column, source, value);
      if (baseline) this.keep(target, baseline);
    }
  }

  afterLoad(entity: ObjectLiteral, event?: LoadEvent<ObjectLiteral>): void {
    if (!event) return;
    for (const column of stateColumnsOf(event.metadata)) {
      const value: unknown = column.getEntityValue(entity);
      // A load listener or a default may have changed the state. That is no change by the caller, so the baseline is
      // the state as it is now.
      const source = hasLoadListeners(event.metadata) ? undefined : column.transformer.sourceOf(value);
      const stored = source ?? storedIfPossible(column, value);
      if (stored !== undefined) this.remember(event.metadata, column, entity, stored, undefined);
    }
  }

  afterInsert(event: InsertEvent<ObjectLiteral>): void {
    this.afterUpdate(event);
  }

  afterUpdate(event: Pick<UpdateEvent<ObjectLiteral>, 'entity' | 'metadata' | 'queryRunner'>): void {
    const { entity, metadata, queryRunner: runner } = event;
    const columns = entity && this.unsaved.get(entity);
    if (!columns) return;
    this.unsaved.delete(entity);
    if (runner.isTransactionActive && !this.savings.has(runner)) this.savings.set(runner, { runner, outcome: 'open' });
    for (const column of columns) {
      this.remember(metadata, column, entity, column.getEntityValue(entity, true), this.savings.get(runner));
    }
  }

  afterTransactionCommit({ queryRunner }: { queryRunner: QueryRunner }): void {
    // The release of a savepoint raises this event too.
    if (!queryRunner.isTransactionActive) this.settle(queryRunner, 'committed');
  }

  // Not `afterTransactionRollback`, which a dropped connection never raises.
  beforeTransactionRollback({ queryRunner }: { queryRunner: QueryRunner }): void {
    this.settle(queryRunner, 'undone');
  }

  private settle(runner: QueryRunner, outcome: Saving['outcome']): void {
    const saving = this.savings.get(runner);
    if (saving) saving.outcome = outcome;
    this.savings.delete(runner);
  }

  private remember(
    metadata: EntityMetadata,
    column: StateColumn,
    entity: ObjectLiteral,
    stored: unknown,
    saving: Saving | undefined,
  ): void {
    const value = column.getEntityValue(entity) as object | null;
    const baseline = {
      entity,
      id: metadata.getEntityIdMap(entity),
      place: columnIdOf(column),
      value,
      stored,
      order: ++this.count,
      saving,
    };
    this.keep(entity, baseline);
    if (isObject(value)) this.byValue.set(value, baseline);
  }

  private keep(entity: ObjectLiteral, baseline: Baseline): void {
    this.byEntity.set(entity, (this.byEntity.get(entity) ?? new Map()).set(baseline.place, baseline));
  }

  private isUntouched(metadata: EntityMetadata, column: StateColumn, entity: object, value: object | null): boolean {
    const baseline = this.baselineOf(metadata, column, entity, value);
    if (!baseline) return false;
    const { saving, stored } = baseline;
    if (saving && saving.outcome !== 'committed' && (saving.outcome === 'undone' || saving.runner.isReleased))
      return false;
    return value === null || isStoredAlike(column, value, column.transformer.codec.open(stored));
  }

  /** The baseline that a state was loaded or saved with, or `undefined` where the caller has assigned the state. */
  private baselineOf(
    metadata: EntityMetadata,
    column: StateColumn,
    entity: object,
    value: object | null,
  ): Baseline | undefined {
    const place = columnIdOf(column);
    const own = this.byEntity.get(entity)?.get(place);
    const found = own?.value === value ? own : value && this.byValue.get(value);
    if (!found || found.place !== place) return undefined;
    if (!isDeepStrictEqual(found.id, metadata.getEntityIdMap(entity))) return undefined;
    if (found === own) return own;
    // A state with a newer baseline came from `reload`. An older one was put back on purpose, and must be written.
    if (own) return found.order > own.order ? found : undefined;
    return found.entity !== entity && isCopy(metadata, column, entity, found.entity) ? found : undefined;
  }
}

/** The one record of baselines, which is also the subscriber that keeps it. */
export const baselines = shared('baselines of entities', () => new Baselines());

/** Identifies a column. Its transformer would not: all entities that embed or extend one class share that. */
function columnIdOf({ entityMetadata: { connection, tablePath }, databaseName }: StateColumn): string {
  return `${connection.driver.database} ${tablePath} ${databaseName}`;
}

/** A load must not fail over a value that only a `save` would have to refuse. */
function storedIfPossible(column: StateColumn, value: unknown): unknown {
  try {
    return column.transformer.to(value);
  } catch {
    return undefined;
  }
}

/** Tells `{ ...row, memo }`, which only carries the state along, from `{ id, state: row.state }`, which sets it. */
function isCopy(metadata: EntityMetadata, state: StateColumn, entity: object, original: object): boolean {
  const others = metadata.columns.filter((column) => column !== state && !column.isPrimary);
  // A spread DTO may set a key to undefined, which counts. A class instance has such keys anyway, so there it does not.
  const isBrought = (column: (typeof others)[number]): boolean =>
    column.getEntityValue(entity) !== undefined || (isPlainObject(entity) && column.propertyPath in entity);
  // A copy often leaves out what TypeORM fills in itself.
  const expected = others.filter(
    (column) =>
      !(column.isCreateDate || column.isUpdateDate || column.isDeleteDate || column.isVersion) &&
      column.getEntityValue(original) !== undefined,
  );
  if (expected.length > 0) return expected.every(isBrought);
  // Not `getEntityValue`: the getter of a lazy relation runs a query.
  const own: ObjectLiteral = { ...entity };
  return others.some(isBrought) || metadata.relations.some(({ propertyPath }) => own[propertyPath] !== undefined);
}

/** TypeORM's comparison misses milliseconds and the keys of a `Map`, and trusts any method named `equals`. */
function isStoredAlike({ transformer }: StateColumn, value: object | null, other: object | null): boolean {
  if (value === null || other === null) return value === other;
  const stored = transformer.to(value);
  if (isDeepStrictEqual(stored, transformer.to(other))) return true;
  // An encrypted field is stored differently each time.
  const isRandom = !isDeepStrictEqual(stored, transformer.to(value));
  return isRandom && isDeepStrictEqual(value, other) && deepEquals({ ...value }, { ...other });
}
