import { Kind, OneOf, seal, Variant } from 'sealed-kinds';

@Kind()
export abstract class Expr {
  abstract readonly type: string;
}

@Variant(Expr)
export class Num extends Expr {
  readonly type = 'num';
  constructor(readonly value: number = 0) {
    super();
  }
}

@Variant(Expr, { create: ({ left, right }) => new Add(left, right) })
export class Add extends Expr {
  readonly type = 'add';
  @OneOf(() => Expr) readonly left: Expr;
  @OneOf(() => Expr) readonly right: Expr;
  constructor(left: Expr, right: Expr) {
    super();
    this.left = left;
    this.right = right;
  }
}

@Variant(Expr)
export class Call extends Expr {
  readonly type = 'call';
  name = 'sum';
  @OneOf(() => Expr, { as: 'array' }) args: Expr[] = [];
  @OneOf(() => Expr, { as: 'record' }) named: Record<string, Expr> = {};
  @OneOf(() => Expr, { as: 'map' }) scope = new Map<string, Expr>();
  @OneOf(() => Expr, { nullable: true }) receiver: Expr | null = null;
}

export const Exprs = seal(Expr, { num: Num, add: Add, call: Call });

export function call(fields: Partial<Call>): Call {
  return Object.assign(new Call(), fields);
}
