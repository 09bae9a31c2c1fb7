import { randomUUID } from 'node:crypto';
import { FindOperator, type ValueTransformer } from 'typeorm';
import {
  entriesToSearch,
  type Handle,
  type KindTable,
  type Of,
  tableOf,
  type VariantEntry,
} from '../../registry/index.js';
import { type AnyClass, DefinitionError, type Instance } from '../../support/index.js';
import { KindTransformer } from './kind-transformer.js';
import { variantSearch } from './variant-search.js';

/**
 * A find operator for a `@KindColumn`: the rows that hold one of these variants, under its tag or an alias.
 * An inner kind stands for all its variants. The query fails while it meets rows whose tag an upgrade step may change.
 *
 * @example `rows.findBy({ state: IsVariant(Orders, Paid) })`, or for a group, `IsVariant(Orders, ...Phase.open)`
 */
export function IsVariant<S extends Handle>(
  kind: S,
  ...variants: readonly AnyClass<Instance<S['kind']>>[]
): FindOperator<Of<S>> {
  const table = tableOf(kind, 'IsVariant');
  return new VariantOperator<Of<S>>(table, entriesToSearch(table, variants, 'IsVariant'));
}

class VariantOperator<T> extends FindOperator<T> {
  constructor(
    private readonly table: KindTable,
    wanted: ReadonlySet<VariantEntry>,
  ) {
    // All operators of a query share one space of parameter names.
    const id = randomUUID().replaceAll('-', '');
    const search = variantSearch(table, wanted);
    const parameters = Object.fromEntries(
      Object.entries(search.parameters).map(([name, value]) => [`${name}_${id}`, value]),
    );
    super('raw', [] as T, true, true, (column) => search.sql(column, (name) => `:${name}_${id}`), parameters);
  }

  /** TypeORM shows an operator its column's transformer: the one chance to see that the kinds agree. */
  override transformValue(transformer: ValueTransformer | ValueTransformer[]): void {
    if (!KindTransformer.is(transformer)) return;
    if (transformer.options.as) {
      throw new DefinitionError(
        'COLUMN_WRONG_KIND',
        `IsVariant needs a column of one variant, but ${transformer.place} holds many. Search it with JsonContains or Raw.`,
      );
    }
    if (transformer.table === this.table) return;
    throw new DefinitionError(
      'COLUMN_WRONG_KIND',
      `IsVariant was given ${this.table.name}, but ${transformer.place} holds ${transformer.table.name}. Give it that kind's handle.`,
    );
  }
}
