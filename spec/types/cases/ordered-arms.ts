import { Kind, type Of, seal, Variant } from 'sealed-kinds';
import { Add, Call, type Expr, Exprs, Num } from '../../support/expressions';
import { Cancelled, Draft, Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';

declare const order: Of<typeof Orders>;
declare const open: Draft | Paid;
declare const expr: Expr;

hasType<0 | number | Draft | Cancelled>()(
  Orders.matchFirst(order)
    .when('paid', { cents: 0 }, (free) => (hasType<0>()(free.cents), free.cents))
    .when(
      'paid',
      (paid) => paid.cents > 100,
      (paid) => paid.cents,
    )
    .when('paid', (paid) => paid.cents)
    .when(['draft', 'cancelled'], (rest) => rest)
    .exhaustive(),
);
hasType<number | Paid | Cancelled>()(
  Orders.matchFirst(order)
    .when('draft', (): number => 0)
    .whenEqual(new Paid(1), (paid) => paid.cents)
    .otherwise((rest) => rest),
);
Orders.matchFirst(open)
  .when(['draft', 'paid'], () => 0)
  .exhaustive();
Orders.matchFirst(order).when(
  ['draft', 'paid'],
  (value) => value instanceof Paid,
  (paid) => hasType<Paid>()(paid),
);

const butPaid = Orders.matchFirst(order).when(['draft', 'cancelled'], () => 0);
// @ts-expect-error `paid` is left
butPaid.exhaustive();
const guarded = butPaid.when(
  'paid',
  (paid) => paid.cents > 0,
  () => 1,
);
// @ts-expect-error a guarded arm does not count
guarded.exhaustive();
// @ts-expect-error nor does a partial one
butPaid.when('paid', { cents: 0 }, () => 1).exhaustive();
// @ts-expect-error nor one for a single value
butPaid.whenEqual(new Paid(1), () => 1).exhaustive();
// @ts-expect-error an earlier arm has taken every draft
butPaid.when('draft', () => 1);
// @ts-expect-error no such tag
butPaid.when('payed', () => 1);
// @ts-expect-error a constant of the wrong type
butPaid.when('paid', { cents: '0' }, () => 1);
// @ts-expect-error no such field
butPaid.when('paid', { cents: 0, cnets: 0 }, () => 1);

// Nested patterns narrow the fields.
Exprs.matchFirst(expr)
  .when('add', { left: Num }, ({ left, right }) => (hasType<number>()(left.value), hasType<Expr>()(right)))
  .when('add', { left: { type: 'num', value: 0 } }, ({ left }) => hasType<0>()(left.value))
  .when('add', { left: { type: 'add', right: Call } }, ({ left }) => hasType<string>()(left.right.name))
  .when('add', { right: new Num(1) }, ({ right }) => hasType<number>()(right.value))
  .when(
    'add',
    { left: Num, right: Num },
    (add) => add.left.value > add.right.value,
    (add) => add.left.value,
  )
  .when('call', { args: [Num, Add] }, ({ args: [first, second] }) => first.value + second.left.type)
  .when('call', { receiver: null }, ({ receiver }) => hasType<null>()(receiver));
// @ts-expect-error no such nested field
Exprs.matchFirst(expr).when('add', { left: { type: 'num', valeu: 0 } }, () => 0);
// @ts-expect-error a class of another kind
Exprs.matchFirst(expr).when('add', { left: Date }, () => 0);

// Two variants of one shape stay distinct.
@Kind()
abstract class Light {}
@Variant(Light)
class Red extends Light {}
@Variant(Light)
class Green extends Light {}
const Lights = seal(Light, { red: Red, green: Green });
const red = Lights.matchFirst(new Red()).when('red', () => 0);
red.when('green', () => 1).exhaustive();
// @ts-expect-error `green` is left
red.exhaustive();
