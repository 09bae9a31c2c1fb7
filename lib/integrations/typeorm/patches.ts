// Whole modules, since importing a missing class by name would fail an ES module before `patch` could name it.
import * as typeorm from 'typeorm';
import * as columnModule from 'typeorm/metadata/ColumnMetadata.js';
import type { Subject } from 'typeorm/persistence/Subject.js';
import * as diffModule from 'typeorm/persistence/SubjectChangedColumnsComputer.js';
import * as mergeModule from 'typeorm/query-builder/transformer/PlainObjectToNewEntityTransformer.js';
import { mayStoreSecrets } from '../../model/index.js';
import { rethrowWithoutValues } from '../../moves/index.js';
import { isObject } from '../../support/index.js';
import { baselines, stateColumnsOf } from './baselines.js';
import { checkChildColumns } from './child-columns.js';
import { containedJson } from './contained-json.js';
import { KindTransformer } from './kind-transformer.js';
import { checkOrderOption, checkOrderPath } from './nested-search.js';
import { checkTypeOrm, patch } from './peer.js';

// TypeORM tells a column's transformer neither which entity a value belongs to nor whether it is being saved or
// searched for, and has no hook for that. So these methods are patched. Each patch acts on `@KindColumn`s alone.

type Entity = typeorm.ObjectLiteral;
type Select = typeorm.SelectQueryBuilder<Entity>;

/** The private method behind `merge`, `preload` and `create`. */
interface Merger {
  groupAndTransform(target: Entity, source: Entity, metadata: typeorm.EntityMetadata, ...rest: unknown[]): void;
}

/** The protected method that decides which columns `save` writes. */
interface DiffComputer {
  computeDiffColumns(subject: Subject): void;
}

const SUBJECT_FIELDS = ['canBeInserted', 'canBeUpdated', 'diffColumns', 'changeMaps'];

/** Applies the patches that a `@KindColumn` needs. Throws `PEER_UNSUPPORTED` where TypeORM lacks one's target. */
export function patchTypeOrm(): void {
  checkTypeOrm();
  patchColumnBuild();
  patchMerge();
  patchSave();
  patchJsonContains();
  patchOrderBy();
  patchWriteErrors();
}

/** Subscribes `baselines` to each data source that has a `@KindColumn`, so that users need not list it. */
function patchColumnBuild(): void {
  patch('ColumnMetadata', columnModule.ColumnMetadata?.prototype, 'build', (build) => {
    return function (this: columnModule.ColumnMetadata, dataSource) {
      const { subscribers } = dataSource;
      if (KindTransformer.is(this.transformer) && !subscribers.includes(baselines)) subscribers.push(baselines);
      checkChildColumns(this);
      return build.call(this, dataSource);
    };
  });
}

/** Lets a state keep its baseline when TypeORM copies it into another entity. */
function patchMerge(): void {
  const merger = mergeModule.PlainObjectToNewEntityTransformer?.prototype as unknown as Merger | undefined;
  patch('PlainObjectToNewEntityTransformer', merger, 'groupAndTransform', (merge) => {
    return function (this: Merger, target, source, metadata, ...rest) {
      merge.call(this, target, source, metadata, ...rest);
      baselines.afterMerge(metadata, target, source);
    };
  });
}

/** Makes `save` write a state only if the caller has changed it. Otherwise a stale entity would undo a move. */
function patchSave(): void {
  const computer = diffModule.SubjectChangedColumnsComputer?.prototype as unknown as DiffComputer | undefined;
  patch('SubjectChangedColumnsComputer', computer, 'computeDiffColumns', (computeDiff) => {
    return function (this: DiffComputer, subject) {
      computeDiff.call(this, subject);
      if (stateColumnsOf(subject.metadata).length > 0) correctDiff(subject);
    };
  });
}

function correctDiff(subject: Subject): void {
  checkTypeOrm(SUBJECT_FIELDS.filter((field) => !(field in subject)).map((field) => `Subject.${field}`));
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
}

/** Lets `JsonContains` take a part of a state. The column's transformer would demand a whole variant. */
function patchJsonContains(): void {
  patch('FindOperator', typeorm.FindOperator?.prototype, 'transformValue', (transformValue) => {
    return function (this: typeorm.FindOperator<unknown>, transformer) {
      if (this.type !== 'jsonContains' || !KindTransformer.is(transformer)) {
        return transformValue.call(this, transformer);
      }
      const to = (part: unknown): unknown => {
        const json = containedJson(transformer.table, part);
        // TypeORM 0.3.20 hands an array on as it is, and pg would send it as a PostgreSQL array, not as JSON.
        return Array.isArray(json) ? JSON.stringify(json) : json;
      };
      transformValue.call(this, { to, from: (stored) => stored });
    };
  });
}

/** Refuses sorting by a field inside a `@KindColumn`, which TypeORM's types allow and its SQL gets wrong. */
function patchOrderBy(): void {
  const select = typeorm.SelectQueryBuilder?.prototype;
  patch('SelectQueryBuilder', select, 'setFindOptions', (setFindOptions) => {
    return function (this: Select, options) {
      const { mainAlias } = this.expressionMap;
      if (mainAlias?.hasMetadata) checkOrderOption(options?.order, mainAlias.metadata);
      return setFindOptions.call(this, options);
    };
  });
  for (const method of ['orderBy', 'addOrderBy'] as const) {
    patch('SelectQueryBuilder', select, method, (orderBy) => {
      return function (this: Select, ...args: unknown[]) {
        for (const path of isObject(args[0]) ? Object.keys(args[0]) : [String(args[0])]) checkOrderPath(this, path);
        return Reflect.apply(orderBy, this, args) as Select;
      };
    });
  }
}

/** A failed write carries its parameters, Nest logs the whole error, and a stored state may hold secrets. */
function patchWriteErrors(): void {
  const builders = { InsertQueryBuilder: typeorm.InsertQueryBuilder, UpdateQueryBuilder: typeorm.UpdateQueryBuilder };
  for (const [name, builder] of Object.entries(builders)) {
    patch(name, builder?.prototype as typeorm.QueryBuilder<Entity> | undefined, 'execute', (execute) => {
      return function (this: typeorm.QueryBuilder<Entity>) {
        const { mainAlias } = this.expressionMap;
        const columns = mainAlias?.hasMetadata ? stateColumnsOf(mainAlias.metadata) : [];
        if (columns.length === 0) return execute.call(this);
        return execute.call(this).catch((error: unknown) => {
          // Programs read an error's `parameters` and `detail`, so those go only where the kind has a secret.
          if (columns.some(({ transformer }) => mayStoreSecrets(transformer.table))) rethrowWithoutValues(error);
          throw error;
        });
      };
    });
  }
}
