import { randomUUID } from 'node:crypto';
import { FindOperator, type ValueTransformer } from 'typeorm';
import {
  entriesToSearch,
  type Handle,
  type KindTable,
  type Of,
  tableOf,
  tagsOf,
  type VariantEntry,
} from '../../registry/index.js';
import { retagsOf, VERSION_KEY } from '../../stored-form/index.js';
import { type AnyClass, DefinitionError, type Instance } from '../../support/index.js';
import { KindTransformer } from './kind-transformer.js';

/**
 * A find operator for a `@KindColumn`: the rows that hold one of these variants, under its tag or an alias. An inner
 * kind stands for all its variants. The query fails while it meets rows whose tag an upgrade step may change. A search
 * that includes a `fallback` variant cannot use an index on the tag.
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

/** A condition on a column, with named parameters. */
interface Search {
  readonly parameters: Readonly<Record<string, string | readonly string[]>>;
  sql(column: string, parameter: (name: string) => string): string;
}

/** The SQL for the rows that hold one of some variants. */
function variantSearch(table: KindTable, wanted: ReadonlySet<VariantEntry>): Search {
  // A fallback may be stored under any tag, so it is found by ruling the others out.
  const byExclusion = table.fallback !== undefined && wanted.has(table.fallback);
  const tags = table.entries.filter((entry) => wanted.has(entry) !== byExclusion).flatMap((entry) => tagsOf(entry));
  // For each tag that a step may change, the version from which it is final. Later steps come later, and win.
  const finalFrom = new Map(retagsOf(table).flatMap(({ tags, below }) => tags.map((tag) => [tag, below] as const)));

  return {
    parameters: {
      key: table.discriminator,
      tags,
      candidates: [...tags, ...finalFrom.keys()],
      version: VERSION_KEY,
      final: JSON.stringify(Object.fromEntries(finalFrom)),
      failure: `[SEARCH_NEEDS_UPGRADE] IsVariant cannot tell the variant of a ${table.name} whose tag an upgrade step may change. Run upgradeRows() on its store first. The old tag is `,
    },
    sql(column, parameter) {
      const text = (name: string): string => `CAST(${parameter(name)} AS text)`;
      const list = (name: string): string => `CAST(${parameter(name)} AS text[])`;
      const tag = `(${column} ->> ${text('key')})`;
      // Even NULL differs from all of an empty list.
      const isWanted = byExclusion
        ? `CASE WHEN ${column} IS NOT NULL THEN ${tag} <> ALL(${list('tags')}) END`
        : `${tag} = ANY(${list('tags')})`;
      if (finalFrom.size === 0) return isWanted;

      const isOld = `COALESCE(${column} -> ${text('version')}, '0') < (CAST(${text('final')} AS jsonb) -> ${tag})`;
      // Plain SQL cannot raise an error. A cast that fails quotes its text, and so carries the message.
      const checked = `CASE WHEN ${isOld} THEN CAST(${text('failure')} || ${tag} AS boolean) ELSE ${isWanted} END`;
      // The first half lets the index on the tag serve.
      return byExclusion ? checked : `(${tag} = ANY(${list('candidates')}) AND ${checked})`;
    },
  };
}
