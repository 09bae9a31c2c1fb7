// A recursive kind: decoded from JSON, then printed, simplified and evaluated by folds.
import { IsNumber, IsString } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';

@Kind()
abstract class Expr {
  abstract readonly type: string;
}

@Variant(Expr, { payload: Number })
class Num extends Expr {
  readonly type = 'num';
  @IsNumber() readonly value!: number;
}

@Variant(Expr)
class Name extends Expr {
  readonly type = 'name';
  @IsString() readonly name!: string;
}

@Variant(Expr)
class Sum extends Expr {
  readonly type = 'sum';
  @OneOf(() => Expr, { as: 'array' }) readonly terms!: readonly Expr[];
}

@Variant(Expr)
class Times extends Expr {
  readonly type = 'times';
  @OneOf(() => Expr) readonly left!: Expr;
  @OneOf(() => Expr) readonly right!: Expr;
}

const Exprs = seal(Expr, { num: Num, name: Name, sum: Sum, times: Times });

function print(expr: Expr): string {
  return Exprs.fold<string>(expr, {
    num: ({ value }) => String(value),
    name: ({ name }) => name,
    sum: (_, { terms }) => `(${terms.join(' + ')})`,
    times: (_, { left, right }) => `${left} * ${right}`,
  });
}

function evaluate(expr: Expr, scope: ReadonlyMap<string, number>): number {
  return Exprs.fold<number>(expr, {
    num: ({ value }) => value,
    name: ({ name }) => scope.get(name) ?? NaN,
    sum: (_, { terms }) => terms.reduce((total, term) => total + term, 0),
    times: (_, { left, right }) => left * right,
  });
}

function simplify(expr: Expr): Expr {
  const zero = Exprs.from(0);
  return Exprs.fold<Expr>(expr, {
    sum: (sum, { terms }) => Exprs.with(sum, { terms: terms.filter((term) => !Exprs.equals(term, zero)) }),
    times: (times, factors) =>
      Exprs.matchFirst(Exprs.with(times, factors))
        .when('times', { left: { type: 'num', value: 0 } }, () => zero)
        .when('times', { left: { type: 'num', value: 1 } }, ({ right }) => right)
        .when('times', { left: Num, right: Num }, ({ left, right }) => Exprs.from(left.value * right.value))
        .otherwise((product) => product),
    _: (leaf) => leaf,
  });
}

const expr = Exprs.decode({
  type: 'sum',
  terms: [
    { type: 'times', left: { type: 'num', value: 1 }, right: { type: 'name', name: 'x' } },
    { type: 'times', left: { type: 'num', value: 0 }, right: { type: 'name', name: 'y' } },
    { type: 'times', left: { type: 'num', value: 2 }, right: { type: 'num', value: 3 } },
  ],
});
const names = [...Exprs.walk(expr)].flatMap((node) => Exprs.as(node, Name)?.name ?? []);

console.log(`${print(expr)} uses ${names.join(' and ')}`);
console.log(`simplified: ${print(simplify(expr))}`);
console.log(`with x = 4: ${evaluate(simplify(expr), new Map([['x', 4]]))}`);
