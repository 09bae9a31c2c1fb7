import * as first from 'sealed-kinds';
import { didYouMean, describe as describeValue, nameOf, quote, quoteAll } from '../../lib/support/wording';
import { Orders, Paid } from '../support/orders';

const { DecodeError, KindError, MatchError } = first;

it('begins its stack and its text with the class and the code', () => {
  const error = new MatchError('SOME_CODE', 'It costs $& more.');
  expect(String(error)).toBe('MatchError [SOME_CODE]: It costs $& more.');
  expect(error.stack).toMatch(/^MatchError \[SOME_CODE\]: It costs \$& more\.\n\s+at /);
});

it('is an instance of its own class and its bases, and of no other', () => {
  class Mine extends MatchError {}
  const classes = [Error, KindError, MatchError, DecodeError, Mine];
  const belongs = (value: unknown) => classes.map((target) => value instanceof target);
  expect(belongs(new MatchError('A', ''))).toEqual([true, true, true, false, false]);
  expect(belongs(new Mine('A', ''))).toEqual([true, true, true, false, true]);
  expect([null, undefined, 'text', { name: 'MatchError' }].flatMap(belongs)).not.toContain(true);
});

it('shares errors and kinds with a second copy of the package', () => {
  jest.isolateModules(() => {
    const second = require('sealed-kinds');
    expect(second.MatchError).not.toBe(MatchError);
    expect(new second.MatchError('A', '')).toBeInstanceOf(MatchError);
    expect(second.registry.variant(new Paid(1)).tag).toBe('paid');
    expect(second.registry.kind(Orders).sealed).toBe(true);
  });
});

describe('wording', () => {
  it('cuts long text and long lists short', () => {
    expect(quote('x'.repeat(40))).toBe(`"${'x'.repeat(40)}"`);
    expect(quote('x'.repeat(41))).toBe(`"${'x'.repeat(40)}…"`);
    expect(quote('a\n"b')).toBe('"a\\n\\"b"');
    expect(quoteAll([...'abcdefghijkl'])).toMatch(/"l"$/);
    expect(quoteAll([...'abcdefghijklmn'])).toMatch(/^"a", "b".*"l" and 2 more$/);
  });

  it('suggests the nearest name, and none that is far', () => {
    expect(didYouMean('PAYED', ['pending', 'paid', 'played!!'])).toBe(' Did you mean "paid"?');
    expect(didYouMean('refunded', ['draft', 'paid'])).toBe('');
  });

  it('says what sort a value is, never what it holds', () => {
    const values = [
      null,
      undefined,
      'secret',
      1,
      ['secret'],
      { secret: 1 },
      Object.create(null),
      new Date(),
      Date,
      () => 1,
    ];
    expect(values.map(describeValue)).toEqual([
      ...['null', 'undefined', 'a string', 'a number', 'an array', 'a plain object', 'a plain object'],
      ...['an instance of Date', 'the class Date', 'a function'],
    ]);
    expect(nameOf((() => class {})())).toBe('(anonymous class)');
  });
});
