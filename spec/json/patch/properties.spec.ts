import { IsInt, IsOptional, IsString, Min } from 'class-validator';
import fc from 'fast-check';
import { Holds, Kind, type KindOptions, OneOf, type Ref, seal, Variant } from 'sealed-kinds';
import { mergePatch } from './support';

class Stroke {
  @IsInt() @Min(1) lineWidth = 1;
  @IsOptional() @IsString() colour?: string;
}

function defineNodes(options: KindOptions) {
  @Kind(options)
  abstract class Node {}
  @Variant(Node)
  class Branch extends Node {
    @IsInt() size!: number;
    @Holds(() => Stroke, { optional: true }) stroke?: Stroke;
    @Holds(() => Stroke, { as: 'map', optional: true }) named?: Map<string, Stroke>;
    @OneOf(() => Node, { optional: true }) next?: Ref<Node>;
  }
  return seal(Node, { branch: Branch });
}

it.each<[KindOptions, (fields: object) => object]>([
  [{}, (fields) => ({ type: 'branch', ...fields })],
  [{ layout: { content: 'c' }, unknownKeys: 'keep' }, (c) => ({ type: 'branch', c })],
  [{ layout: 'external', naming: 'snake_case' }, (branch) => ({ branch })],
  [{ layout: 'untagged', unknownKeys: 'keep' }, (fields) => fields],
])('gives what decode makes of the merged JSON, where nothing is hidden (%j)', (options, wire) => {
  const Nodes = defineNodes(options);
  const some = (members: Record<string, fc.Arbitrary<unknown>>) =>
    fc.record(members, { requiredKeys: [], noNullPrototype: true });
  const orOdd = (usual: fc.Arbitrary<unknown>) =>
    fc.oneof(
      { arbitrary: usual, weight: 12 },
      { arbitrary: fc.constant(null), weight: 3 },
      { arbitrary: fc.constantFrom('x', []), weight: 1 },
    );
  const stroke = some({
    [options.naming ? 'line_width' : 'lineWidth']: orOdd(fc.nat(5)),
    colour: orOdd(fc.constant('red')),
  });
  const node = (depth: number): fc.Arbitrary<unknown> =>
    some({
      size: orOdd(fc.nat(5)),
      stroke: orOdd(stroke),
      named: orOdd(some({ a: orOdd(stroke), b: orOdd(stroke) })),
      other: orOdd(some({ a: orOdd(fc.nat(1)) })),
      ...(depth > 0 && { next: orOdd(node(depth - 1)) }),
    }).map(wire);
  const start = wire({ size: 1, named: { a: {} }, next: wire({ size: 2, stroke: { colour: 'blue' } }) });
  let accepted = 0;
  const follows = (patches: unknown[]) => {
    let value = Nodes.decode(start);
    for (const patch of patches) {
      const expected = Nodes.safeDecode(mergePatch(Nodes.encode(value), patch));
      if (!expected.ok) {
        expect(() => Nodes.patch(value, patch)).toThrow('The patch does not give a valid Node');
        continue;
      }
      value = Nodes.patch(value, patch);
      expect(value).toEqual(expected.value);
      accepted++;
    }
  };
  fc.assert(fc.property(fc.array(node(2), { minLength: 4, maxLength: 4 }), follows), { seed: 7396, numRuns: 30 });
  expect(accepted).toBeGreaterThan(15);
});
