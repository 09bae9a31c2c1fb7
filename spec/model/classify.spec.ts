import { runInNewContext } from 'node:vm';
import { Secret } from 'sealed-kinds';
import { classify } from '../../lib/model';

function nameOf(value: unknown): string {
  const found = classify(value);
  if (found.is === 'scalar') return found.scalar.type.name;
  return found.is === 'collection' ? found.collection.name : found.is;
}

/** A proxy as reactive libraries make them, whose methods act on the target. */
const bound = (target: any) =>
  new Proxy(target, { get: (_, key) => (typeof target[key] === 'function' ? target[key].bind(target) : target[key]) });

const builtIns = [
  ['new Date(0)', 'Date'],
  ['new Map()', 'map'],
  ['new Set()', 'set'],
  ['new (class extends Map {})()', 'map'],
];

it.each([...builtIns, ['[]', 'array'], ['({})', 'record'], ['new Int8Array(1)', 'Int8Array']])(
  'knows %s from another realm',
  (source, name) => {
    expect(nameOf(runInNewContext(source))).toBe(name);
  },
);

it.each(builtIns)('knows %s behind a proxy that works, and finds it unreadable behind a bare one', (source, name) => {
  expect(nameOf(bound(runInNewContext(source)))).toBe(name);
  expect(nameOf(new Proxy(runInNewContext(source), {}))).toBe('unreadable');
});

it('tells the remaining sorts of value apart', () => {
  class Map {}
  const values = ['', 1n, Buffer.alloc(1), new Secret(''), Object.create(null), new Map(), null, Symbol(), Map];
  expect(values.map(nameOf)).toEqual([
    'String',
    'BigInt',
    'Buffer',
    'Secret',
    'record',
    'instance',
    'null or undefined',
    'function or symbol',
    'function or symbol',
  ]);
});
