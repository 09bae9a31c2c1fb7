import {
  type DataSource,
  type EntityMetadata,
  FindOperator,
  InsertQueryBuilder,
  type ObjectLiteral,
  type QueryBuilder,
  SelectQueryBuilder,
  UpdateQueryBuilder,
  type ValueTransformer,
} from 'typeorm';
import { ColumnMetadata } from 'typeorm/metadata/ColumnMetadata.js';
import type { Subject } from 'typeorm/persistence/Subject.js';
import { SubjectChangedColumnsComputer } from 'typeorm/persistence/SubjectChangedColumnsComputer.js';
import { PlainObjectToNewEntityTransformer } from 'typeorm/query-builder/transformer/PlainObjectToNewEntityTransformer.js';
import { mayStoreSecrets } from '../../model/index.js';
import { rethrowWithoutValues } from '../../moves/index.js';
import { isObject, shared } from '../../support/index.js';
import { baselines, stateColumnsOf } from './baselines.js';
import { checkChildColumns } from './child-columns.js';
import { containedJson } from './contained-json.js';
import { KindTransformer } from './kind-transformer.js';
import { checkOrderOption, checkOrderPath } from './nested-search.js';
import { checkTypeOrm } from './peer.js';

// A transformer is told neither whose value it has nor why, and TypeORM has no hook for either. So some of its methods
// are wrapped, and each acts on `@KindColumn`s alone.

const extended = shared('extended copies of TypeORM', () => new WeakSet<object>());

/** Teaches TypeORM about `@KindColumn`s, once. */
export function extendTypeOrm(): void {
  if (extended.has(FindOperator)) return;
  checkTypeOrm(missingMethods());
  extended.add(FindOperator);
  watchColumns();
  followMerges();
  saveOnlyWhatChanged();
  letJsonContainsTakeParts();
  refuseNestedOrders();
  keepValuesOutOfErrors();
}

/** Were one of them gone, its wrapper would never be called, and a stale `save` could undo a move. */
function missingMethods(): string[] {
  const wrapped: [owner: { name: string; prototype: object }, ...methods: string[]][] = [
    [ColumnMetadata, 'build'],
    [PlainObjectToNewEntityTransformer, 'groupAndTransform'],
    [SubjectChangedColumnsComputer, 'computeDiffColumns'],
    [FindOperator, 'transformValue'],
    [SelectQueryBuilder, 'setFindOptions', 'orderBy', 'addOrderBy'],
    [InsertQueryBuilder, 'execute'],
    [UpdateQueryBuilder, 'execute'],
  ];
  return wrapped.flatMap(([{ name, prototype }, ...methods]) =>
    methods
      .filter((method) => typeof Reflect.get(prototype, method) !== 'function')
      .map((method) => `${name}.${method}`),
  );
}

function watchColumns(): void {
  const { build } = ColumnMetadata.prototype;
  ColumnMetadata.prototype.build = function (dataSource: DataSource) {
    const { subscribers } = dataSource;
    if (KindTransformer.is(this.transformer) && !subscribers.includes(baselines)) subscribers.push(baselines);
    checkChildColumns(this);
    return build.call(this, dataSource);
  };
}

function followMerges(): void {
  const merger = PlainObjectToNewEntityTransformer.prototype as unknown as {
    groupAndTransform(target: ObjectLiteral, source: ObjectLiteral, metadata: EntityMetadata, ...rest: unknown[]): void;
  };
  const { groupAndTransform } = merger;
  merger.groupAndTransform = function (target, source, metadata, ...rest) {
    groupAndTransform.call(this, target, source, metadata, ...rest);
    baselines.afterMerge(metadata, target, source);
  };
}

function saveOnlyWhatChanged(): void {
  const computer = SubjectChangedColumnsComputer.prototype as unknown as { computeDiffColumns(subject: Subject): void };
  const { computeDiffColumns } = computer;
  computer.computeDiffColumns = function (subject) {
    computeDiffColumns.call(this, subject);
    const { entity, databaseEntity, metadata } = subject;
    if (!entity || !(subject.canBeInserted || subject.canBeUpdated)) return;
    for (const column of stateColumnsOf(metadata)) {
      const value: unknown = column.getEntityValue(entity);
      // A function is an SQL expression.
      if (value === undefined || typeof value === 'function') continue;
      subject.diffColumns = subject.diffColumns.filter((changed) => changed !== column);
      subject.changeMaps = subject.changeMaps.filter((change) => change.column !== column);
      if (!baselines.mustWrite(metadata, column, entity, databaseEntity)) continue;
      subject.diffColumns.push(column);
      subject.changeMaps.push({ column, value });
    }
  };
}

function letJsonContainsTakeParts(): void {
  const { transformValue } = FindOperator.prototype;
  FindOperator.prototype.transformValue = function (transformer: ValueTransformer | ValueTransformer[]) {
    if (this.type !== 'jsonContains' || !KindTransformer.is(transformer)) {
      return transformValue.call(this, transformer);
    }
    const to = (part: unknown): unknown => {
      const json = containedJson(transformer.table, part);
      // TypeORM 0.3.20 hands an array on as it is, and pg would send it as PostgreSQL's own.
      return Array.isArray(json) ? JSON.stringify(json) : json;
    };
    transformValue.call(this, { to, from: (stored) => stored });
  };
}

function refuseNestedOrders(): void {
  checkBefore('setFindOptions', (query, options) => {
    const { mainAlias } = query.expressionMap;
    if (isObject(options) && mainAlias?.hasMetadata)
      checkOrderOption(Reflect.get(options, 'order'), mainAlias.metadata);
  });
  for (const method of ['orderBy', 'addOrderBy'] as const) {
    checkBefore(method, (query, sort) => {
      for (const path of isObject(sort) ? Object.keys(sort) : [String(sort)]) checkOrderPath(query, path);
    });
  }
}

function checkBefore(
  method: 'setFindOptions' | 'orderBy' | 'addOrderBy',
  check: (query: SelectQueryBuilder<ObjectLiteral>, first: unknown) => void,
): void {
  const original = SelectQueryBuilder.prototype[method];
  Reflect.set(
    SelectQueryBuilder.prototype,
    method,
    function (this: SelectQueryBuilder<ObjectLiteral>, ...args: unknown[]) {
      check(this, args[0]);
      return Reflect.apply(original, this, args) as unknown;
    },
  );
}

/** A failed write carries its parameters, Nest logs the whole error, and a stored state may hold secrets. */
function keepValuesOutOfErrors(): void {
  const writers: QueryBuilder<ObjectLiteral>[] = [InsertQueryBuilder.prototype, UpdateQueryBuilder.prototype];
  for (const writer of writers) {
    const { execute } = writer;
    writer.execute = function () {
      const { mainAlias } = this.expressionMap;
      const columns = mainAlias?.hasMetadata ? stateColumnsOf(mainAlias.metadata) : [];
      if (columns.length === 0) return execute.call(this);
      return execute.call(this).catch((error: unknown) => {
        // Programs read these parts, so they go only where there is a secret to keep.
        if (columns.some(({ transformer }) => mayStoreSecrets(transformer.table))) rethrowWithoutValues(error);
        throw error;
      });
    };
  }
}
