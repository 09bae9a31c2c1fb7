import type { EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Mapping } from '../../columns/index.js';
import type {
  Assignment,
  ColumnCollection,
  MappedColumns,
  RowCondition,
  SqlClient,
  StateTable,
  Update,
} from '../../moves/index.js';
import type { KindTable } from '../../registry/index.js';
import {
  type Class,
  DefinitionError,
  describe,
  isObject,
  KindError,
  perObject,
  quote,
  quoteName,
  quoteText,
} from '../../support/index.js';
import { hasLoadListeners } from './baselines.js';
import { schemaOptionOf } from './client.js';
import { claimHistory } from './entity-history.js';
import { type ColumnMetadata, updateEntity } from './entity-update.js';
import { KindTransformer } from './kind-transformer.js';
import { didYouMeanProperty, mappedColumnOf, mappedColumnsOf } from './mapped-entity.js';
import { isFindOperator } from './peer.js';
import type { TransitionRecord } from './transition-record.js';

/** The ordinary columns that a store moves, and the entity that records its moves. */
export interface MappedProperties {
  readonly mapping: Mapping;
  readonly history: (() => Class<TransitionRecord>) | undefined;
}

const tablesOf = perObject((_: EntityMetadata) => new WeakMap<ColumnMetadata | MappedProperties, EntityTable>());

/** A `@KindColumn` or the properties of a mapping, described for the store. */
export class EntityTable implements StateTable<EntityManager> {
  readonly schema: string | undefined;
  readonly ownMovesSchema: string | undefined;
  readonly table: string;
  readonly keyColumns: readonly string[];
  readonly column: string;
  readonly mapped: MappedColumns | undefined;
  readonly collection: ColumnCollection | undefined;
  readonly rowName: string;
  readonly place: string;
  readonly ownRows: string | undefined;
  readonly liveRows: string | undefined;
  readonly history: Class<TransitionRecord> | undefined;
  readonly appendHistory: StateTable<EntityManager>['appendHistory'];
  /** The `@KindColumn`, or the column of the tag. */
  private readonly metadata: ColumnMetadata;
  private readonly own: ReadonlyMap<string, ColumnMetadata>;

  private constructor(
    readonly kind: KindTable,
    private readonly entity: EntityMetadata,
    state: ColumnMetadata | MappedProperties,
  ) {
    let history: MappedProperties['history'];
    let columns: ColumnMetadata[];
    if ('mapping' in state) {
      const properties = [...mappedColumnsOf(entity, state.mapping)];
      const mapped = new Map(properties.map(([property, column]) => [property, mappedColumnOf(column)]));
      this.mapped = { mapping: state.mapping, columns: mapped, isUtc: false };
      columns = properties.map(([, column]) => column);
      ({ history } = state);
    } else {
      columns = [state];
      ({ history, as: this.collection } = (state.transformer as KindTransformer).options);
    }
    this.metadata = columns[0] as ColumnMetadata;
    this.own = new Map(columns.map((column) => [column.databaseName, column]));
    // Not `schema` and `tableName`: TypeORM also takes a schema in the name, as in @Entity('billing.orders').
    const path = entity.tablePath.split('.');
    this.table = path.at(-1) as string;
    this.schema = path.at(-2);
    this.ownMovesSchema = schemaOptionOf(entity.connection);
    this.keyColumns = entity.primaryColumns.map(({ databaseName }) => databaseName);
    this.column = this.metadata.databaseName;
    this.rowName = entity.name;
    this.place = `${entity.name}.${this.metadata.propertyPath}`;
    this.ownRows = ownRowsOf(entity);
    this.liveRows = entity.deleteDateColumn && `${quoteName(entity.deleteDateColumn.databaseName)} IS NULL`;
    if (!history) return;
    const records = (this.history = history());
    claimHistory(records, entity, this.metadata);
    // `now()` would be the start of a transaction that may have waited since.
    this.appendHistory = ({ native }, entry) => native.insert(records, { ...entry, at: () => 'clock_timestamp()' });
  }

  /** Finds the columns, and checks all that a move will need before anything is written. */
  static of(entity: EntityMetadata, location: string | MappedProperties, kind: KindTable): EntityTable {
    const state = typeof location === 'string' ? kindColumnOf(entity, location, kind) : location;
    const tables = tablesOf(entity);
    let table = tables.get(state);
    if (!table) tables.set(state, (table = new EntityTable(kind, entity, state)));
    return table;
  }

  /** Reads a primary key from its value, or from an object that has its properties. Refuses an incomplete one. */
  keyOf(id: unknown): unknown[] {
    const { entity } = this;
    const { primaryColumns } = entity;
    const isBare = typeof id !== 'object' && primaryColumns.length === 1;
    const where = entity.getEntityIdMap(isBare ? entity.ensureEntityIdMap(id) : (id as ObjectLiteral));
    if (where && primaryColumns.every((column) => isKeyPart(column.getEntityValue(where)))) {
      return primaryColumns.map((column): unknown => column.getEntityValue(where, true));
    }
    const properties = primaryColumns.map((column) => column.propertyPath).join(', ');
    throw new KindError(
      'ROW_ID_INVALID',
      `KindStore needs the primary key of one ${entity.name} but was given ${describe(id)}. Pass a value for each of { ${properties} }.`,
    );
  }

  ignoredIn(id: object): string[] {
    const isSet = (column: ColumnMetadata): boolean => column.getEntityValue(id) !== undefined;
    if (isSet(this.metadata)) return [];
    return this.entity.columns
      .filter((column) => !column.isPrimary && isSet(column))
      .map(({ propertyPath }) => propertyPath);
  }

  filterOf(name: string, given: unknown): { column: string; value: unknown } {
    const column = this.columnAt(name);
    if (!column) {
      throw new DefinitionError(
        'COLUMN_MISSING',
        `where() names ${quote(name)}, which is no column of ${this.rowName}. On TypeORM it takes the entity's properties.${didYouMeanProperty(this.entity, name)}`,
      );
    }
    const { referencedColumn, databaseName } = column;
    const isEntity =
      isObject(given) && referencedColumn !== undefined && name === column.relationMetadata?.propertyPath;
    const value: unknown = isEntity ? referencedColumn.getEntityValue(given) : given;
    const { conversion } = mappedColumnOf(column);
    return { column: databaseName, value: conversion && !isFindOperator(value) ? conversion.write(value) : value };
  }

  /** Loads the whole entity where the application listens for that, since a listener may prepare the state. */
  load({ native }: SqlClient<EntityManager>, row: RowCondition): Promise<unknown> | undefined {
    const { entity, metadata } = this;
    if (this.mapped || !hasLoadListeners(entity)) return undefined;
    const query = native.createQueryBuilder<ObjectLiteral>(entity.target, 'row').where(...whereOf(row));
    return query
      .cache(false)
      .getOneOrFail()
      .then((loaded): unknown => metadata.getEntityValue(loaded));
  }

  write({ native }: SqlClient<EntityManager>, assignments: readonly Assignment[], update: Update): Promise<void> {
    return updateEntity(native, this.entity, this.own, assignments, update);
  }

  /** A relation's own column goes by `tenant` and by `tenant.id`. */
  private columnAt(path: string): ColumnMetadata | undefined {
    const joins = ({ relationMetadata, referencedColumn }: ColumnMetadata): boolean =>
      path === `${relationMetadata?.propertyPath}.${referencedColumn?.propertyPath}`;
    return this.entity.findColumnWithPropertyPath(path) ?? this.entity.columns.find(joins);
  }
}

function kindColumnOf(entity: EntityMetadata, property: string, kind: KindTable): ColumnMetadata {
  const column = entity.findColumnWithPropertyPathStrict(property);
  if (column && KindTransformer.is(column.transformer) && column.transformer.table === kind) return column;
  throw new DefinitionError(
    'COLUMN_WRONG_KIND',
    `KindStore needs a column of ${kind.name}, and ${quote(property)} of ${entity.name} is none. Name a property that has @KindColumn for that kind, or for a plain status give a mapping from columns().`,
  );
}

// A find operator in place of a value could match many rows.
function isKeyPart(part: unknown): boolean {
  return part !== undefined && part !== null && !isFindOperator(part);
}

/** A row's condition and its parameters, for a query builder. */
function whereOf(row: RowCondition): [string, ObjectLiteral] {
  return [row.sql((index) => `:key${index}`), Object.fromEntries(row.key.map((text, index) => [`key${index}`, text]))];
}

/** A `@ChildEntity` shares its table with its siblings. */
function ownRowsOf(entity: EntityMetadata): string | undefined {
  if (!entity.discriminatorColumn || !entity.parentEntityMetadata) return undefined;
  const names = [entity, ...entity.childEntityMetadatas].map((own) => quoteText(String(own.discriminatorValue)));
  return `${quoteName(entity.discriminatorColumn.databaseName)} IN (${names.join(', ')})`;
}
