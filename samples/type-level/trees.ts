import { Kind, OneOf, seal, Variant } from 'sealed-kinds';

@Kind()
abstract class Tree {
  abstract readonly type: string;
}

@Variant(Tree)
export class Leaf extends Tree {
  readonly type = 'leaf';
}

/** Its type spells out its shape: `Branch<Leaf, Branch<Leaf, Leaf>>`. */
@Variant(Tree, { create: ({ left, right }) => new Branch(left, right) })
export class Branch<L extends Tree, R extends Tree> extends Tree {
  readonly type = 'branch';
  @OneOf(() => Tree) readonly left: L;
  @OneOf(() => Tree) readonly right: R;
  constructor(left: L, right: R) {
    super();
    this.left = left;
    this.right = right;
  }
}

const Trees = seal(Tree, { leaf: Leaf, branch: Branch });

export function height(tree: Tree): number {
  return Trees.fold<number>(tree, { leaf: () => 0, branch: (_, { left, right }) => 1 + Math.max(left, right) });
}
