import { type False, not, type Not, True } from '../../../samples/type-level/bools';
import { add, type Add, type Nat, Succ, Zero } from '../../../samples/type-level/naturals';
import { Branch, Leaf } from '../../../samples/type-level/trees';
import { hasType } from '../has-type';

const one = new Succ(new Zero());
declare const some: Nat;

hasType<False>()(not(new True()));
hasType<Not<Not<True>>>()(new True());
hasType<Succ<Succ<Zero>>>()(add(one, one));
hasType<Add<Zero, Succ<Zero>>>()(one);
hasType<Nat>()(add(some, one));
// @ts-expect-error one and one is not one
const wrong: Succ<Zero> = add(one, one);
// @ts-expect-error the tree has another shape
const flat: Branch<Leaf, Leaf> = new Branch(new Leaf(), new Branch(new Leaf(), new Leaf()));
