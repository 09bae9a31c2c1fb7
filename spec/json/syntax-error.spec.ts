import fc from 'fast-check';
import { findSyntaxError } from '../../lib/json/text/syntax-error';
import { thrownBy } from '../support/errors';
import { defineShapes } from './support';

const { Shapes } = defineShapes();
const messageFor = (text: string) => thrownBy(() => Shapes.parse(text)).message;

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

describe('the position of a syntax error', () => {
  const slips = [...'{}[]:,"\'\\/-+.eE01tn \t\r\n\0\v\f\x1f\x7f\xa0\u2028é😀', '\ud800', '//', '/**/', '\\u12', 'null'];
  const edited = fc
    .tuple(
      fc.json({ stringUnit: 'binary' }),
      fc.nat(),
      fc.nat(2),
      fc.array(fc.constantFrom(...slips), { maxLength: 2 }),
    )
    .map(([json, place, removed, added]) => {
      const at = place % (json.length + 1);
      return json.slice(0, at) + added.join('') + json.slice(at + removed);
    });

  it('is found in exactly the texts that JSON.parse refuses, and nothing before it is at fault', () => {
    const property = fc.property(edited, (text) => {
      const at = findSyntaxError(text);
      expect(at === undefined).toBe(isJson(text));
      if (at !== undefined) expect([at, undefined]).toContain(findSyntaxError(text.slice(0, at)));
    });
    fc.assert(property, { seed: 1, numRuns: 5000 });
  });

  it.each([
    ['["é😀\\u00e9\\n" 1]', 'an unexpected character at line 1, column 16'],
    ['{"a": 1 "b": 2}', 'an unexpected character at line 1, column 9'],
    ['{"a": "one\ntwo"}', 'control character that is not escaped at line 1, column 11'],
    ['{"a": "C:\\Users"}', 'an unexpected character at line 1, column 11'],
    ['{"a":\u00a01}', 'a space that JSON does not allow at line 1, column 6'],
    ['{"a": 01}', 'an unexpected character at line 1, column 8'],
    ['{"a": 1,\n}', 'a trailing comma at line 2, column 1'],
    ['[1, // one\n2,]', 'a comment at line 1, column 5'],
    ['{"a": [1', 'it ends too early at line 1, column 9'],
  ])('of %j is told as "%s"', (text, expected) => expect(messageFor(text)).toContain(expected));

  it('is found under more levels than the call stack has', () => {
    expect(messageFor(`${'['.repeat(50_000)}1,]`)).toContain('a trailing comma at line 1, column 50003');
  });

  it('is left out where the search would fill the heap', () => {
    expect(messageFor('['.repeat(1_000_000))).toMatch(/it is not valid JSON\.$/);
  });

  it('takes one call of JSON.parse', () => {
    const parse = jest.spyOn(JSON, 'parse');
    messageFor(`[${'1,'.repeat(1000)}]`);
    expect(parse).toHaveBeenCalledTimes(1);
    parse.mockRestore();
  });
});
