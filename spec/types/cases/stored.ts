import { jsonb, pgTable } from 'drizzle-orm/pg-core';
import type { ColumnType, Insertable } from 'kysely';
import { Kind, type Of, seal, Variant } from 'sealed-kinds';
import { Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';

const stored = Orders.toStored(new Paid(1));

// What programs did with the result from the start.
const asReleased: Record<string, unknown> = stored;
stored.at = new Date();
delete stored.cents;
stored.type as string;
hasType<Of<typeof Orders>[]>()([stored].map(Orders.fromStored));

// Each client's own type for JSON.
type Json = string | number | boolean | null | Json[] | { [key: string]: Json | undefined };
const forKysely: Insertable<{ state: ColumnType<Json> }> = { state: stored };
const table = pgTable('orders', { state: jsonb().$type<{ [key: string]: Json }>().notNull() });
const forDrizzle: typeof table.$inferInsert = { state: stored };

hasType<Of<typeof Orders>>()(Orders.fromStored(stored, { validate: true }));
// @ts-expect-error a misspelt option
Orders.fromStored(stored, { validated: true });

// The results of fold reach into nested collections and ordinary classes, and end on recursive types.
@Kind()
abstract class Rule {
  abstract readonly type: string;
}
class Branch {
  label = '';
  body!: Rule;
  next?: Branch;
}
@Variant(Rule)
class Choice extends Rule {
  readonly type = 'choice';
  groups!: Map<string, Set<Rule>>;
  branches!: Branch[];
  extra!: Json;
  at!: Date;
}
seal(Rule, { choice: Choice }).fold<number>(new Choice(), {
  choice(_, children) {
    hasType<'groups' | 'branches'>()(null as unknown as keyof typeof children);
    hasType<Map<string, number[]>>()(children.groups);
    return children.branches[0]?.next?.body ?? 0;
  },
});
