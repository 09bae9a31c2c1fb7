import { Kind, MatchGroups, type Of, seal, type TagOf, Variant } from 'sealed-kinds';
import { Cancelled, Draft, type Order, Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';

declare const order: Of<typeof Orders>;
declare const open: Draft | Paid;
declare const body: Order;
declare const anything: any;

hasType<'draft' | 'paid' | 'cancelled'>()(Orders.tagOf(order));
hasType<readonly TagOf<typeof Orders>[]>()(Orders.tags);

// The `_` arm has what remains.
hasType<number | Draft | Cancelled>()(Orders.match(order, { paid: (paid) => paid.cents, _: (rest) => rest }));
hasType<number | Draft | Cancelled>()(Orders.match(body, { _: (rest) => rest, paid: () => 0 }));
hasType<number | Draft>()(Orders.match(open, { paid: (paid) => paid.cents, _: (rest) => rest }));
hasType<number | Cancelled>()(Orders.matcher({ paid: () => 0, draft: () => 1, _: (rest) => rest })(body));
hasType<Of<typeof Orders>>()(Orders.match(order, { _: (rest) => rest }));
// @ts-expect-error what remains has no `cents`
Orders.match(order, { paid: () => 0, _: (rest) => rest.cents });

// An arm for a variant that was ruled out is allowed.
hasType<number>()(Orders.match(open, { draft: () => 0, paid: () => 1, cancelled: (value) => value.reason.length }));
// @ts-expect-error `any` needs every arm
Orders.match(anything, { draft: () => 0 });
// @ts-expect-error an arm is a function
Orders.match(order, { draft: 0, _: () => 1 });
// @ts-expect-error an arm that may be absent covers nothing
Orders.match(order, {} as { draft(): 0; paid(): 0; cancelled?(): 0 });
// @ts-expect-error an arm cannot claim another variant
Orders.match(order, { draft: (paid: Paid) => paid.cents, _: () => 1 });
// @ts-expect-error a matcher needs every arm
Orders.matcher({ draft: () => 0, paid: () => 1 });
// @ts-expect-error a misspelt tag does not hide among full arms
Orders.matcher({ draft: () => 0, paid: () => 1, cancelled: () => 2, payed: () => 3 });

const arms = { draft: () => 'a', paid: (paid: Paid) => paid.cents, cancelled: () => null };
hasType<string | number | null>()(Orders.match(order, arms));

hasType<Promise<number>>()(Orders.match(order, { paid: async (paid) => paid.cents, _: async () => 0 }));
async function mixed() {
  hasType<number | string>()(await Orders.match(order, { paid: async (paid) => paid.cents, _: (rest) => `${rest}` }));
}

// Downcasts.
hasType<Paid | undefined>()(Orders.as(body, Paid));
hasType<Paid | undefined>()(Orders.as(anything, Paid));
hasType<Paid>()(Orders.expect(order, Paid));
hasType<Of<typeof Orders>[]>()(([] as unknown[]).filter((value) => Orders.is(value)));
if (!Orders.is(order, Paid)) hasType<Draft | Cancelled>()(order);
// @ts-expect-error a class of no variant
Orders.as(order, Date);

// Groups.
@MatchGroups(Orders)
class Phase {
  static readonly open = [Draft, Paid] as const;
  static readonly closed = [Cancelled];
  static readonly title = 'not a group';
}
hasType<'open' | 'closed'>()(Orders.groupOf(Phase, order));
hasType<number | Cancelled>()(Orders.matchGroup(Phase, order, { open: () => 0, _: (rest) => rest }));
// @ts-expect-error there is no such group
Orders.matchGroup(Phase, order, { opne: () => 0, _: () => 1 });

// Any string is a tag.
@Kind()
abstract class Odd {}
@Variant(Odd)
class A extends Odd {
  a = 1;
}
@Variant(Odd)
class B extends Odd {
  b = 1;
}
@Variant(Odd)
class C extends Odd {
  c = 1;
}
const Odds = seal(Odd, { toString: A, 'invoice.paid': B, 404: C });
declare const odd: Odd;
hasType<'toString' | 'invoice.paid' | '404'>()(Odds.tagOf(odd));
hasType<number>()(Odds.match(odd, { toString: (a) => a.a, 'invoice.paid': (b) => b.b, 404: (c) => c.c }));
hasType<number>()(Odds.match(odd, { '404': (c) => c.c, _: () => 0 }));
// @ts-expect-error what every object inherits is not an arm
Odds.match(odd, { 'invoice.paid': () => 0, 404: () => 1 });
// @ts-expect-error `_` is reserved
seal(Odd, { _: A });
const Builtins = seal(Odd, { constructor: A, hasOwnProperty: B, other: C });
hasType<number>()(Builtins.match(odd, { other: (c) => c.c, _: () => 0 }));
hasType<number>()(Builtins.match(odd, { constructor: (a) => a.a, hasOwnProperty: (b: B) => b.b, _: (c) => c.c }));

// What the caller expects guides the arms, and is demanded only of the result.
type Level = 'low' | 'high';
export const level: Level = Orders.match(order, { paid: () => 'high', _: () => 'low' });
export const levelOf: (order: Order) => Level = Orders.matcher({ paid: () => 'high', _: () => 'low' });
export const first: Level = Orders.matchFirst(order)
  .when('paid', () => 'high')
  .otherwise(() => 'low');
export const pair: [Level, Set<string>] = Orders.match(order, { _: () => ['low', new Set()] });
export const outcome: { ok: true; cents: number } | { ok: false } = Orders.match(order, {
  paid: ({ cents }) => ({ ok: true, cents }),
  _: () => ({ ok: false }),
});
export const twice: (n: number) => number = Orders.match(order, { _: () => (n) => 2 * n });
export const later = async (): Promise<Level> => Orders.match(order, { paid: () => 'high', _: () => 'low' });
export const orElse: string = Orders.match(order, { paid: () => 'paid', _: () => undefined }) ?? 'other';
export const generic = <T>(value: T): T => Orders.match(order, { _: () => value });
export const genericFirst = <T>(value: T): T => Orders.matchFirst(order).otherwise(() => value);
// @ts-expect-error an arm gives something else
export const wrong: Level = Orders.match(order, { paid: () => 'high', _: () => 'none' });
