import { parse } from 'acorn';
import { Allow, IsBoolean, IsInt, IsOptional, IsString } from 'class-validator';
import { Holds, Kind, OneOf, type Ref, seal, Variant } from 'sealed-kinds';
import { faults } from '../support';
import { expectRoundTrip } from './support';

@Kind({ unknownKeys: 'reject' })
abstract class Node {
  @IsInt() start!: number;
  @IsInt() end!: number;
}
@Variant(Node)
class Identifier extends Node {
  @IsString() name!: string;
}
@Variant(Node)
class Literal extends Node {
  @Allow() value!: unknown;
  @IsString() raw!: string;
}
@Variant(Node)
class ArrayExpression extends Node {
  @Holds(() => Node, { as: 'array', nullableElements: true }) elements!: (Node | null)[];
}
abstract class Member extends Node {
  @OneOf(() => Node) object!: Ref<Node>;
  @OneOf(() => Node) property!: Ref<Node>;
  @IsOptional() @IsBoolean() optional?: boolean;
}
@Variant(Node, { taggedBy: { type: 'MemberExpression', computed: false } })
class Dot extends Member {}
@Variant(Node, { taggedBy: { type: 'MemberExpression', computed: true } })
class Index extends Member {}
@Variant(Node, { fallback: true })
class Other extends Node {}
const Nodes = seal(Node, { Identifier, Literal, ArrayExpression, Dot, Index, Other });

const treeOf = (source: string): any => (parse(source, { ecmaVersion: 2022 }).body[0] as any).expression;

describe("acorn's syntax trees", () => {
  const source = '[a.b[0], , null, -x, [, "y"]]';

  it('are read with their holes, and written back whole', () => {
    const tree = expectRoundTrip(Nodes, JSON.parse(JSON.stringify(treeOf(source))));
    expect(tree.elements.map((node: Node | null) => node && Nodes.tagOf(node as Other))).toEqual([
      'Index',
      null,
      'Literal',
      'Other',
      'ArrayExpression',
    ]);
    expect([tree.elements[0].object, Nodes.rawTagOf(tree.elements[3])]).toEqual([expect.any(Dot), 'UnaryExpression']);
  });

  it("are read from acorn's own instances too", () => {
    expect(JSON.parse(Nodes.stringify(Nodes.decode(treeOf(source))))).toEqual(
      JSON.parse(JSON.stringify(treeOf(source))),
    );
  });

  it('get an issue with the path to a broken node', () => {
    const tree = treeOf(source);
    delete tree.elements[0].object.property.name;
    expect(faults(Nodes.safeDecode(tree))).toEqual(['elements.0.object.property.name:isString']);
  });
});
