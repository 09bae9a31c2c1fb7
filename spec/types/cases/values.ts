import { Kind, type Of, seal, type Total, Variant } from 'sealed-kinds';
import { Add, type Expr, Exprs, Num } from '../../support/expressions';
import { Orders, Paid } from '../../support/orders';
import { hasType } from '../has-type';

declare const expr: Expr;
declare const order: Of<typeof Orders>;

hasType<Paid>()(Orders.clone(new Paid(1)));
hasType<Paid>()(Orders.with(new Paid(1), { cents: 2 }));
hasType<boolean>()(Orders.equals(order, new Paid(1)));
// @ts-expect-error a field of the wrong type
Orders.with(new Paid(1), { cents: '2' });
// @ts-expect-error the tag is not a field to change
Orders.with(new Paid(1), { type: 'paid' });
// @ts-expect-error nor is a method
Orders.with(new Paid(1), { cancel: () => null });
// @ts-expect-error not every order has cents
Orders.with(order, { cents: 2 });

hasType<Of<typeof Exprs>[]>()([...Exprs.walk(expr)]);
hasType<Of<typeof Orders>[]>()([...Exprs.walk(expr, Orders)]);
hasType<number>()(
  Exprs.fold(expr, { num: (num) => num.value, add: (_, { left, right }) => left + right, call: () => 0 }),
);
Exprs.fold<string>(expr, {
  call(_, children) {
    hasType<{ args: string[]; named: Record<string, string>; scope: Map<string, string>; receiver: string | null }>()(
      children,
    );
    return '';
  },
  _: (rest) => rest.type,
});
// @ts-expect-error `call` has no arm
Exprs.fold<number>(expr, { num: () => 0, add: () => 0 });
// @ts-expect-error a misspelt tag
Exprs.fold<number>(expr, { nun: () => 0, _: () => 0 });
// @ts-expect-error a number is not a child
Exprs.fold<number>(expr, { num: (_, { value }) => value, _: () => 0 });

// Payloads and mirrors.
class Settings {
  url = '';
}
@Kind()
abstract class Column {
  abstract readonly type: string;
}
@Variant(Column, { payload: Float32Array })
class Floats extends Column {
  readonly type = 'floats';
  readonly value!: Float32Array;
}
@Variant(Column, { payload: String, as: 'array' })
class Words extends Column {
  readonly type = 'words';
  readonly value!: string[];
}
@Variant(Column, { payload: BigInt })
class Count extends Column {
  readonly type = 'count';
  readonly value!: bigint;
}
@Variant(Column, { config: Settings })
class Remote extends Column {
  readonly type = 'remote';
  readonly config!: Settings;
}
// @ts-expect-error `value` is not the payload
@Variant(Column, { payload: Float32Array })
class Wrong extends Column {
  readonly type = 'wrong';
  readonly value!: Int32Array;
}
// @ts-expect-error `value` is not an array
@Variant(Column, { payload: String, as: 'array' })
class Single extends Column {
  readonly type = 'single';
  readonly value!: string;
}
const Columns = seal(Column, { floats: Floats, words: Words, count: Count, remote: Remote });
hasType<Floats>()(Columns.from(new Float32Array(1)));
hasType<Words>()(Columns.from(['a']));
hasType<Count>()(Columns.from(1n));
hasType<Remote>()(Columns.from(new Settings()));
// @ts-expect-error no variant carries a number
Columns.from(1);

@Kind()
abstract class Bool {
  abstract readonly type: string;
}
@Variant(Bool)
class Yes extends Bool {
  readonly type = 'yes';
}
@Variant(Bool)
class No extends Bool {
  readonly type = 'no';
}
const Bools = seal(Bool, { yes: Yes, no: No });
declare const bool: Bool;

@Kind()
abstract class Vote {}
@Variant(Vote)
class Aye extends Vote {
  aye = 1;
}
@Variant(Vote)
class Nay extends Vote {
  nay = 1;
}
const Votes = seal(Vote, { yes: Aye, no: Nay }, { mirrors: Bools });
hasType<typeof Aye>()(Votes.counterpart(new Yes()));
hasType<typeof Aye | typeof Nay>()(Votes.counterpart(bool));
// @ts-expect-error a value of another kind
Votes.counterpart(new Date());
// @ts-expect-error this kind mirrors none
Bools.counterpart(new Aye());
// @ts-expect-error a tag of the mirrored kind is missing
seal(Vote, { yes: Aye }, { mirrors: Bools });
// @ts-expect-error the mirrored kind has no such tag
seal(Vote, { yes: Aye, no: Nay, maybe: Nay }, { mirrors: Bools });

// Total functions.
type Not = Total<typeof Bools, { yes: No; no: Yes }>;
const not = Bools.total<Not>({ yes: () => new No(), no: () => new Yes() });
hasType<No>()(not(new Yes()));
hasType<Yes>()(not(not(new Yes())));
hasType<Yes | No>()(not(bool));
const negate = <B extends Of<typeof Bools>>(value: B): Not[B['type']] => not(value);
const inferred = Bools.total({ yes: (yes) => yes, no: () => new Num(0) });
hasType<Yes>()(inferred(new Yes()));
hasType<Num>()(inferred(new No()));
hasType<string>()(Votes.total({ yes: (): string => '', no: () => new Add(expr, expr) })(new Aye()));
// @ts-expect-error the table is not total
type Half = Total<typeof Bools, { yes: No }>;
// @ts-expect-error the table has a case too many
type More = Total<typeof Bools, { yes: No; no: Yes; maybe: No }>;
// @ts-expect-error the twin disagrees with its table
Bools.total<Not>({ yes: () => new Yes(), no: () => new Yes() });
// @ts-expect-error the twin is not total
Bools.total({ yes: () => new No() });
