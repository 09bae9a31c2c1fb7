import type { EntityMetadata, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import type { KindTable } from '../../registry/index.js';
import { declares } from '../../stored-form/index.js';
import { DefinitionError, isObject, quote, quoteName, quoteText } from '../../support/index.js';
import type { ColumnMetadata } from './entity-update.js';
import { KindTransformer } from './kind-transformer.js';

// TypeORM's types let a query reach into a `jsonb` column as into an embedded entity. Its SQL does not.

/** Refuses a find option such as `order: { state: { cents: 'DESC' } }`, which TypeORM would run as `state ASC`. */
export function checkOrderOption(order: unknown, metadata: EntityMetadata, prefix = ''): void {
  if (!isObject(order)) return;
  for (const [key, value] of Object.entries(order)) {
    if (!isObject(value)) continue;
    const path = prefix + key;
    const column = metadata.findColumnWithPropertyPathStrict(path);
    const relation = metadata.findRelationWithPropertyPath(path);
    if (column && KindTransformer.is(column.transformer)) {
      const { table } = column.transformer;
      const field = Object.entries(value).find(([name, member]) => member !== undefined && isField(table, name));
      if (field) throw cannotSort(column, 'row', field[0]);
    } else if (relation) {
      checkOrderOption(value, relation.inverseEntityMetadata);
    } else if (!column) {
      checkOrderOption(value, metadata, `${path}.`);
    }
  }
}

/** Refuses a query builder's `orderBy('row.state.cents')`, which PostgreSQL would take for a schema, a table and a column. */
export function checkOrderPath(query: SelectQueryBuilder<ObjectLiteral>, sort: string): void {
  if (!/^\w+(\.\w+){2,}$/.test(sort)) return;
  const [name = '', ...keys] = sort.split('.');
  const alias = query.expressionMap.aliases.find((known) => known.name === name && known.hasMetadata);
  for (let length = 1; length < keys.length; length++) {
    const column = alias?.metadata.findColumnWithPropertyPathStrict(keys.slice(0, length).join('.'));
    if (column && KindTransformer.is(column.transformer)) throw cannotSort(column, name, keys[length] as string);
  }
}

/** TypeORM's own keys order the whole column, unless the kind has a field of that name. */
function isField({ entries }: KindTable, key: string): boolean {
  return !['direction', 'nulls'].includes(key) || entries.some(({ variant }) => declares(variant, key));
}

function cannotSort(
  { entityMetadata, propertyPath, databaseName }: ColumnMetadata,
  alias: string,
  field: string,
): DefinitionError {
  const expression = `${quoteName(alias)}.${quoteName(databaseName)} -> ${quoteText(field)}`;
  return new DefinitionError(
    'SEARCH_UNSUPPORTED',
    `TypeORM cannot sort by ${quote(field)} inside ${entityMetadata.name}.${propertyPath}, which is one jsonb column. In a query builder, write .addSelect(\`${expression}\`, 'sort_key').orderBy('sort_key'), and cast a decimal or a bigint from its text. Or give the field a column of its own with columns().`,
  );
}
