import fc from 'fast-check';
import { kindOf } from '../json/support';

const { Things, make } = kindOf(class {});
const SIZE = 300;
const ids = Array.from({ length: SIZE }, (_, id) => id);
const shuffled = fc.sample(fc.shuffledSubarray(ids, { minLength: SIZE }), { seed: 1, numRuns: 1 })[0]!;

let reads = 0;
/** Data that leads back to its owner, and counts how often it is looked at. */
const counted = (owner: object, id: number) => ({
  owner,
  get id() {
    reads++;
    return id;
  },
});

function memberOf(parent: object, id: number): any {
  const member: any = { parent };
  return Object.assign(member, { info: counted(member, id) });
}

describe('equals on members that point back at their parent', () => {
  it.each<[string, (parent: any, order: number[]) => void]>([
    ['a set', (parent, order) => (parent.members = new Set(order.map((id) => memberOf(parent, id))))],
    ['the keys of a map', (parent, order) => (parent.members = new Map(order.map((id) => [memberOf(parent, id), 0])))],
    [
      'a set whose members differ only in their own sets',
      (parent, order) => {
        const members = order.map((id) => {
          const member: any = { parent };
          return Object.assign(member, { members: new Set([counted(member, id), counted(parent, -5)]) });
        });
        parent.members = new Set(members);
      },
    ],
    [
      'a set whose parent has much else',
      (parent, order) => {
        parent.members = new Set(order.map((id) => memberOf(parent, id)));
        parent.others = ids.map((id) => counted({}, id));
      },
    ],
    [
      'a tree of sets',
      (root, order) => {
        const nodes = ids.map(() => ({ members: new Set() }));
        root.members = new Set([Object.assign(nodes[0]!, { parent: root })]);
        for (const id of order.filter((it) => it !== 0)) {
          const at = id < 0 ? SIZE - 1 : id;
          const parent = nodes[(at - 1) >> 3]!;
          parent.members.add(Object.assign(nodes[at]!, { parent, info: counted(parent, id) }));
        }
      },
    ],
  ])('looks at each member of %s only a few times', (_, fill) => {
    const build = (order: number[]) => {
      const parent = make();
      fill(parent, order);
      return parent;
    };
    const changed = shuffled.map((id) => (id === SIZE - 1 ? -1 : id));
    reads = 0;
    expect([shuffled, changed].map((order) => Things.equals(build(ids), build(order)))).toEqual([true, false]);
    expect(reads).toBeLessThan(30 * SIZE);
  });

  it('is true exactly where no path tells two values apart', () => {
    const NODES = 7;
    const index = fc.nat(NODES - 1);
    const node = fc.record({ id: fc.nat(1), parent: index, members: fc.uniqueArray(index, { maxLength: 3 }) });
    const graph = fc.array(node, { minLength: NODES, maxLength: NODES });
    fc.assert(
      fc.property(graph, fc.infiniteStream(fc.noBias(fc.nat(1))), (specs, bits) => {
        // Each node is there twice, and each link leads to either copy.
        const nodes: any[] = [...specs, ...specs].map(() => make());
        const either = (at: number) => nodes[at + NODES * bits.next().value];
        for (const [at, own] of nodes.entries()) {
          const { id, parent, members } = specs[at % NODES]!;
          const ordered = bits.next().value ? members : [...members].reverse();
          Object.assign(own, { parent: either(parent), members: new Set(ordered.map(either)), info: { own, id } });
        }
        let classes = specs.map(({ id }) => id);
        for (let round = 0; round < NODES; round++) {
          const marks = specs.map(({ parent, members }, at) =>
            String([classes[at], classes[parent], ...members.map((member) => classes[member]).sort()]),
          );
          classes = marks.map((mark) => marks.indexOf(mark));
        }
        const verdicts = classes.map((_, a) => classes.map((__, b) => Things.equals(nodes[a], nodes[b + NODES])));
        expect(verdicts).toEqual(classes.map((a) => classes.map((b) => a === b)));
      }),
      { seed: 28, numRuns: 300 },
    );
  });
});
