import { getMetadataArgsStorage } from 'typeorm';
import { type AnyClass, DefinitionError, lineage, nameOf } from '../../support/index.js';
import type { ColumnMetadata } from './entity-update.js';
import { KindTransformer } from './kind-transformer.js';

/**
 * Under `@TableInheritance`, TypeORM keeps the first declaration of each property, and gives it to every child. This
 * refuses a `@KindColumn` that would be served by a column which cannot hold its kind.
 */
export function checkChildColumns(column: ColumnMetadata): void {
  const { entityMetadata: parent, propertyName, target: first, transformer: kept } = column;
  if (parent?.inheritancePattern !== 'STI' || column.embeddedMetadata) return;
  const classes = new Set<unknown>(parent.childEntityMetadatas.flatMap(({ target }) => lineage(target as AnyClass)));
  for (const { target, propertyName: name, options } of getMetadataArgsStorage().columns) {
    if (name !== propertyName || target === first || !classes.has(target)) continue;
    const lost: unknown = options.transformer;
    if (!KindTransformer.is(lost) || (KindTransformer.is(kept) && canServe(kept, lost))) continue;
    throw new DefinitionError(
      'COLUMN_WRONG_KIND',
      `${nameOf(first)}.${name} and ${nameOf(target)}.${name} are declared differently, but TypeORM gives the entities of the table ${parent.tableName} one column for each property name. So ${nameOf(target)} could not hold its ${lost.table.name}. Rename one of the two properties.`,
    );
  }
}

/** A column of an outer kind can also store the variants of an inner one. */
function canServe(kept: KindTransformer, lost: KindTransformer): boolean {
  const hasVariants = lost.table.entries.every(({ variant }) => kept.table.byPrototype.has(variant.prototype));
  return hasVariants && kept.options.as === lost.options.as;
}
