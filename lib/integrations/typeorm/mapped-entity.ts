import type { EntityMetadata, ValueTransformer } from 'typeorm';
import type { Mapping } from '../../columns/index.js';
import type { Conversion, MappedColumn } from '../../moves/index.js';
import { DefinitionError, didYouMean, EncodeError, quote } from '../../support/index.js';
import type { ColumnMetadata } from './entity-update.js';
import { KindTransformer } from './kind-transformer.js';

/** The entity's column for each name of a mapping. Throws where a name is no column. */
export function mappedColumnsOf(entity: EntityMetadata, mapping: Mapping): Map<string, ColumnMetadata> {
  const columnOf = (property: string): ColumnMetadata => {
    const column = entity.findColumnWithPropertyPathStrict(property);
    if (column && column.propertyName !== column.relationMetadata?.propertyName) return column;
    throw new DefinitionError(
      'COLUMN_MISSING',
      `The mapping of ${mapping.table.name} names ${quote(property)}, which is no @Column of ${entity.name} (the table ${entity.tableName}). On TypeORM, a mapping names the entity's properties.${didYouMeanProperty(entity, property)}`,
    );
  };
  return new Map(mapping.columns.map((property) => [property, columnOf(property)]));
}

/** Suggests a property for a name that is none, such as that of its column in the database. */
export function didYouMeanProperty({ columns }: EntityMetadata, name: string): string {
  const meant = columns.find(({ databaseName }) => databaseName === name)?.propertyPath;
  const known = columns.map(({ propertyPath }) => propertyPath).filter((path) => path !== name);
  return didYouMean(meant ?? name, known);
}

/** A column as the store needs it, with what TypeORM does to its values. */
export function mappedColumnOf(column: ColumnMetadata): MappedColumn {
  // The JSON of a @KindColumn is the stored form already.
  const transformers = [column.transformer ?? []].flat().filter((transformer) => !KindTransformer.is(transformer));
  if (column.type === 'simple-array') transformers.push(commaSeparated);
  return {
    name: column.databaseName,
    holdsJson: column.type === 'simple-json',
    isUtc: column.type === 'date' && column.utc,
    conversion: transformers.length > 0 ? conversionBy(transformers, column) : undefined,
  };
}

const commaSeparated: ValueTransformer = {
  from: (text: string | null) => (text === null ? null : text === '' ? [] : text.split(',')),
  to(list: unknown) {
    if (!Array.isArray(list)) return list;
    if (list.some((member) => String(member).includes(',')))
      throw new RangeError('A simple-array cannot hold a comma.');
    return list.join(',');
  },
};

function conversionBy(transformers: readonly ValueTransformer[], column: ColumnMetadata): Conversion {
  return {
    read: (cell) => transformers.reduceRight((value, transformer): unknown => transformer.from(value), cell),
    write(cell) {
      try {
        const converted = transformers.reduce((value, transformer): unknown => transformer.to(value), cell);
        return cell === null ? (converted ?? null) : converted;
      } catch (cause) {
        const { entityMetadata, databaseName, propertyPath } = column;
        const message = `${entityMetadata.tableName}.${databaseName} cannot be written: converting ${entityMetadata.name}.${propertyPath} threw. Its transformer must take what toRow() gives.`;
        throw new EncodeError('COLUMN_VALUE_REFUSED', message, { cause });
      }
    },
  };
}
