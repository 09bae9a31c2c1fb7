import { Kind, MatchGroups, seal, Variant } from 'sealed-kinds';
import { expectFault } from '../support/errors';
import { declareKind } from '../support/kinds';
import { Cancelled, Draft, Orders, Paid } from '../support/orders';
import { Exchanges, Paper } from '../support/trading';

@MatchGroups(Orders)
class Phase {
  static open = [Draft, Paid];
  static closed = [Cancelled];
  static title = 'not a group';
}
@MatchGroups(Orders)
class Money {
  static owed = [Draft];
  static settled = [Paid, Cancelled];
}
const values = [new Draft(), new Paid(5), new Cancelled('late')];
const define = (groups: object, kind: any = Orders) => MatchGroups(kind)(Object.assign(class Split {}, groups) as any);

it('splits one kind in several ways', () => {
  expect(values.map((value) => Orders.groupOf(Phase, value))).toEqual(['open', 'open', 'closed']);
  expect(values.map((value) => Orders.groupOf(Money, value))).toEqual(['owed', 'settled', 'settled']);
});

it('calls the arm of the group, or _', () => {
  const results = values.map((value) => Orders.matchGroup(Phase, value, { closed: (c) => c.reason, _: (o) => o.type }));
  expect(results).toEqual(['draft', 'paid', 'late']);
  expectFault(() => Orders.matchGroup(Phase, new Draft(), {} as any), 'ARM_MISSING', 'matchGroup on Phase', '"open"');
});

it('refuses a plain object', () => {
  expectFault(() => Orders.groupOf(Phase, { type: 'draft' }), 'VALUE_PLAIN_OBJECT', 'groupOf');
  expectFault(() => Orders.matchGroup(Phase, { type: 'draft' }, { _: () => 0 }), 'VALUE_PLAIN_OBJECT', 'matchGroup');
});

it.each([
  [{ a: [Draft, Paid] }, 'SPLIT_UNCOVERED', 'Cancelled is in no group'],
  [{ a: [Draft, Paid], b: [Paid, Cancelled] }, 'SPLIT_OVERLAP', 'Paid is named by the group "a" and by the group "b"'],
  [{ a: [Draft, Paid, Paid, Cancelled] }, 'SPLIT_REPEAT', 'Paid is named twice by the group "a"'],
  [{ a: [Draft, Paid, Cancelled], b: [] }, 'SPLIT_EMPTY', 'the group "b"'],
  [{ a: [Draft, Paid, Cancelled, Paper] }, 'SPLIT_FOREIGN', 'Remove Paper, a variant of Exchange'],
  [{ a: [Draft, Paid, Cancelled, Exchanges.kind] }, 'SPLIT_FOREIGN', 'Remove the class Exchange'],
  [{ a: [Draft, Paid, Cancelled, 'paid'] }, 'SPLIT_FOREIGN', 'Write the class Paid in place of its tag'],
  [{ a: [[Draft, Paid, Cancelled]] }, 'SPLIT_FOREIGN', 'Spread the array'],
  [{}, 'SPLIT_UNCOVERED', 'Groups are fields marked `static`'],
  [{ a: [Draft, Paid, Cancelled, undefined] }, 'IMPORT_CYCLE', 'A class in the group "a" is undefined'],
  [{ a: [Draft], _: [Paid, Cancelled] }, 'KIND_INVALID_TAG', 'reserved'],
])('refuses a grouping that is no exact split (%#)', (groups, code, words) => {
  expectFault(() => define(groups), code, 'Split does not split Order exactly.', words);
});

it('refuses a grouping of what is not a sealed kind', () => {
  expectFault(() => define({}, declareKind({ a: {} }).kind), 'KIND_NOT_SEALED', '@MatchGroups on Split', 'seal(Shape');
  expectFault(() => define({}, Date), 'KIND_UNDECLARED', 'the class Date');
  expectFault(() => MatchGroups(undefined as any)(Phase as any), 'IMPORT_CYCLE', '@MatchGroups on Phase');
});

it('refuses an undecorated grouping, and one of another kind', () => {
  expectFault(
    () => Orders.groupOf(class Bare {}, new Draft()),
    'GROUPING_UNDECLARED',
    'the class Bare',
    '@MatchGroups',
  );
  expectFault(() => Exchanges.groupOf(Phase as any, new Paper()), 'GROUPING_UNDECLARED', 'Phase splits Order');
});

it('lets an inner kind stand for its variants', () => {
  @Kind()
  abstract class Animal {}
  @Kind()
  @Variant(Animal)
  abstract class Bird extends Animal {}
  @Variant(Bird)
  class Owl extends Bird {}
  @Variant(Animal)
  class Cat extends Animal {}
  const Animals = seal(Animal, { Owl, Cat });
  @MatchGroups(Animals)
  class Travel {
    static flies = [Bird];
    static walks = [Cat];
  }
  expect(Animals.groupOf(Travel, new Owl())).toBe('flies');
});
