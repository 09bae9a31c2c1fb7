import { Add, call, type Expr, Exprs, Num } from '../support/expressions';

const nest = (wrap: (inner: Expr) => Expr, depth: number, leaf = 0) =>
  Array.from({ length: depth }).reduce<Expr>(wrap, new Num(leaf));

it.each([
  ['fields', (inner: Expr) => new Add(inner, new Num(1))],
  ['maps', (inner: Expr) => call({ scope: new Map([['x', inner]]) })],
])('compares and copies %s nested 100,000 deep', (_name, wrap) => {
  const deep = nest(wrap, 100_000);
  expect(Exprs.equals(deep, Exprs.clone(deep))).toBe(true);
  expect(Exprs.equals(deep, nest(wrap, 100_000, 1))).toBe(false);
});
