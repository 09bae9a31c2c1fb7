import { randomUUID } from 'node:crypto';
import { FindOperator, type ValueTransformer } from 'typeorm';
import { DefinitionError, MatchError } from '../registry/errors.js';
import { entriesNamedBy } from '../registry/lookup.js';
import { type KindTable, tableOf, type VariantEntry } from '../registry/table.js';
import type { AnyClass, Handle, Instance, Of } from '../registry/types.js';
import { describe } from '../registry/wording.js';
import { KindTransformer } from './kind-transformer.js';

/**
 * A find operator for a `@KindColumn`: the rows that hold one of these variants, under its tag or an alias.
 * An inner kind stands for all its variants.
 *
 * @example `rows.findBy({ state: IsVariant(Orders, Paid) })`, or for a group, `IsVariant(Orders, ...Phase.open)`
 */
export function IsVariant<S extends Handle>(
  kind: S,
  ...variants: readonly AnyClass<Instance<S['kind']>>[]
): FindOperator<Of<S>> {
  const table = tableOf(kind, 'IsVariant');
  return new VariantOperator<Of<S>>(table, new Set(variants.flatMap((variant) => entriesOf(table, variant))));
}

class VariantOperator<T> extends FindOperator<T> {
  constructor(
    private readonly table: KindTable,
    wanted: ReadonlySet<VariantEntry>,
  ) {
    // A fallback may be stored under any tag, so it is found by ruling the others out.
    const byExclusion = table.fallback !== undefined && wanted.has(table.fallback);
    const tags = table.entries
      .filter((entry) => wanted.has(entry) !== byExclusion)
      .flatMap((entry) => [entry.tag, ...(entry.options.aliases ?? [])]);
    // All operators of a query share one space of parameter names.
    const id = randomUUID().replaceAll('-', '');
    const sql = (column: string): string => {
      const [tag, list] = [`(${column} ->> CAST(:key_${id} AS text))`, `CAST(:tags_${id} AS text[])`];
      // Even NULL differs from all of an empty list.
      return byExclusion ? `CASE WHEN ${column} IS NOT NULL THEN ${tag} <> ALL(${list}) END` : `${tag} = ANY(${list})`;
    };
    super('raw', [] as T, true, true, sql, { [`key_${id}`]: table.discriminator, [`tags_${id}`]: tags });
  }

  /** TypeORM shows an operator its column's transformer: the one chance to see that the kinds agree. */
  override transformValue(transformer: ValueTransformer | ValueTransformer[]): void {
    if (!KindTransformer.is(transformer) || transformer.table === this.table) return;
    throw new DefinitionError(
      'COLUMN_WRONG_KIND',
      `IsVariant was given ${this.table.name}, but ${transformer.place} holds ${transformer.table.name}. Give it that kind's handle.`,
    );
  }
}

// A subclass of a variant is stored under that variant's tag, so SQL could not tell the two apart.
function entriesOf(table: KindTable, variant: AnyClass): VariantEntry[] {
  const entries = entriesNamedBy(table, variant);
  if (entries.length > 0) return entries;
  throw new MatchError(
    'CLASS_NOT_A_VARIANT',
    `IsVariant was asked about ${describe(variant)}, which is not a variant of ${table.name}. Name classes listed in seal(), and spread a group: ...Phase.open.`,
  );
}
