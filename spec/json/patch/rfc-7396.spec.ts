import { Allow } from 'class-validator';
import fc from 'fast-check';
import { kindOf } from '../support';
import { isObject, mergePatch } from './support';

class Document {
  @Allow() body?: unknown;
}

// Section 3 and appendix A of RFC 7396: the original, the patch and the result.
const examples: [unknown, unknown, unknown][] = [
  [
    { title: 'Goodbye!', author: { givenName: 'John', familyName: 'Doe' }, tags: ['example', 'sample'], content: 'x' },
    { title: 'Hello!', phoneNumber: '+01-123-456-7890', author: { familyName: null }, tags: ['example'] },
    {
      title: 'Hello!',
      author: { givenName: 'John' },
      tags: ['example'],
      content: 'x',
      phoneNumber: '+01-123-456-7890',
    },
  ],
  [{ a: 'b' }, { a: 'c' }, { a: 'c' }],
  [{ a: 'b' }, { b: 'c' }, { a: 'b', b: 'c' }],
  [{ a: 'b' }, { a: null }, {}],
  [{ a: 'b', b: 'c' }, { a: null }, { b: 'c' }],
  [{ a: ['b'] }, { a: 'c' }, { a: 'c' }],
  [{ a: 'c' }, { a: ['b'] }, { a: ['b'] }],
  [{ a: { b: 'c' } }, { a: { b: 'd', c: null } }, { a: { b: 'd' } }],
  [{ a: [{ b: 'c' }] }, { a: [1] }, { a: [1] }],
  [
    ['a', 'b'],
    ['c', 'd'],
    ['c', 'd'],
  ],
  [{ a: 'b' }, ['c'], ['c']],
  [{ a: 'foo' }, null, undefined],
  [{ a: 'foo' }, 'bar', 'bar'],
  [{ e: null }, { a: 1 }, { e: null, a: 1 }],
  [[1, 2], { a: 'b', c: null }, { a: 'b' }],
  [{}, { a: { bb: { ccc: null } } }, { a: { bb: {} } }],
];

const inField = kindOf(Document);
const inKeptKeys = kindOf(class {}, { unknownKeys: 'keep' });

describe('the examples of RFC 7396', () => {
  it.each(examples)('hold in a field: %j with %j', (original, patch, result) => {
    const { Things, decode } = inField;
    expect(Things.patch(decode({ body: original }), { body: patch })).toStrictEqual(decode({ body: result }));
  });

  it.each(examples.filter((example) => example.every(isObject)))(
    'hold among kept keys: %j with %j',
    (original, patch, result) => {
      const { Things, decode } = inKeptKeys;
      expect(Things.patch(decode(original as object), patch)).toStrictEqual(decode(result as object));
    },
  );
});

it('gives what the RFC does for any JSON, and changes neither argument', () => {
  const key = fc.constantFrom('a', 'b', '__proto__', 'constructor');
  const { object } = fc.letrec((tie) => ({
    object: fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(null, 0, 'x', [null]), tie('object')),
  }));
  const { Things, decode } = inField;
  fc.assert(
    fc.property(object, object, (original, patch) => {
      const value = decode({ body: original });
      const before = JSON.stringify([value, patch]);
      const { body } = Things.patch(value, { body: patch }) as Document;
      expect(JSON.stringify(body)).toBe(JSON.stringify(mergePatch(original, patch)));
      expect(JSON.stringify([value, patch])).toBe(before);
    }),
    { seed: 14, numRuns: 300 },
  );
});
