import { Kind, seal, Variant } from 'sealed-kinds';
import { expectFault, thrownBy } from '../support/errors';
import { declareKind, declareMachine } from '../support/kinds';
import { Paid } from '../support/orders';

it('reports unreachable states, dead ends and final states with events together', () => {
  const machine = declareMachine({
    a: { initial: true, on: { go: ['b', 'c'] } },
    b: {},
    c: { final: true, on: { back: 'a' } },
    d: { on: { go: 'e' } },
    e: { on: { go: 'd' } },
  });
  const { code, message } = thrownBy(machine.seal);
  expect([code, ...message.split('\n  - ')]).toEqual([
    'GRAPH_DEAD_END',
    'Shape cannot be sealed.',
    'B is a dead end. Give it `transitions`, or mark it `final: true`.',
    'C is marked `final` but has the events "back". Remove the mark or the events.',
    'D cannot be reached from an initial state. Add a transition to it, or mark it `initial`.',
    'E cannot be reached from an initial state. Add a transition to it, or mark it `initial`.',
  ]);
});

it('gives each fault its code', () => {
  const end = { initial: true, final: true };
  expectFault(declareMachine({ a: end, b: { final: true } }).seal, 'GRAPH_UNREACHABLE_STATE');
  expectFault(declareMachine({ a: { ...end, on: { go: 'a' } } }).seal, 'GRAPH_FINAL_WITH_EVENTS');
});

it('checks no shape before a state is marked initial', () => {
  expect(declareMachine({ a: { on: { go: 'b' } }, b: {}, c: {} }).seal().tags).toHaveLength(3);
});

it('takes several initial states, and a fallback that no event reaches', () => {
  const start = { initial: true, on: { go: 'c' } };
  expect(declareMachine({ a: start, b: start, c: { final: true }, d: { fallback: true } }).seal().tags).toHaveLength(4);
});

it.each([
  [() => ({ toString: Paid }), 'GRAPH_FOREIGN_TARGET', 'A leads to Paid on "toString", but Paid is a variant of Order'],
  [() => ({ toString: Date }), 'GRAPH_FOREIGN_TARGET', 'Date is not one of the listed variants'],
  [() => ({ toString: 'paid' }), 'GRAPH_FOREIGN_TARGET', 'leads to a string'],
  [() => ({ toString: [] }), 'GRAPH_FOREIGN_TARGET', 'leads nowhere'],
  [() => ({ toString: undefined }), 'IMPORT_CYCLE', 'The state that A leads to on "toString" is undefined'],
  [() => ({ pay: Paid }), 'GRAPH_MISSING_METHOD', 'A has the event "pay" but no method'],
  [() => undefined, 'OPTION_INVALID', 'with the parentheses'],
])('refuses a faulty table (%#)', (transitions, code, words) => {
  expectFault(declareKind({ a: { transitions } }).seal, code, words);
});

it('explains a class that is not initialised yet, and lets other errors through', () => {
  expectFault(declareKind({ a: { transitions: () => ({ go: Later }) } }).seal, 'IMPORT_CYCLE', 'Later');
  class Later {}
  expect(declareKind({ a: { transitions: () => JSON.parse('{') } }).seal).toThrow(SyntaxError);
});

it('lets a machine stand inside a kind that is none', () => {
  @Kind()
  abstract class Thing {}
  @Kind()
  @Variant(Thing)
  abstract class Machine extends Thing {}
  @Variant(Machine, { initial: true, final: true })
  class Idle extends Machine {}
  @Variant(Thing)
  class Rock extends Thing {}
  expect(seal(Thing, { ...seal(Machine, { Idle }).variants, Rock }).tags).toEqual(['Idle', 'Rock']);
});
