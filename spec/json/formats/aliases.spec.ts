import Ajv from 'ajv';
import { columns, type KindOptions } from 'sealed-kinds';
import { expectFault } from '../../support/errors';
import { declareKind } from '../../support/kinds';
import { expectRoundTrip, messages, onBothEngines } from './support';

const sources = (options?: KindOptions, key = 'type', discriminator = key) =>
  declareKind({ local: { taggedBy: { [key]: undefined }, aliases: ['local', 'file'] }, remote: {} }, options).seal({
    discriminator,
  });
const tagFor = (handle: any, input: unknown) => {
  const result = handle.safeDecode(input);
  return result.ok ? handle.tagOf(result.value) : undefined;
};

onBothEngines(() => {
  it.each<[KindOptions, string, string]>([
    [{}, 'type', 'type'],
    [{ unknownKeys: 'reject' }, 'kind', 'kind'],
    [{ unknownKeys: 'keep' }, 'type', 'type'],
    [{ layout: { content: 'data' }, unknownKeys: 'reject' }, 'type', 'type'],
    [{ layout: { content: 'data' }, unknownKeys: 'keep' }, 'type', 'type'],
    [{ naming: 'snake_case', unknownKeys: 'reject' }, 'source_type', 'sourceType'],
  ])('gives a default variant its aliases under %j, and never writes them', (options, key, discriminator) => {
    const Sources = sources(options, key, discriminator);
    const written = options.layout ? { data: {} } : {};
    const local = expectRoundTrip(Sources, written);
    for (const alias of ['local', 'file']) {
      const value = Sources.decode({ [key]: alias });
      expect([Sources.equals(value, local), Sources.encode(value)]).toEqual([true, written]);
    }
    expect(tagFor(Sources, { [key]: 'remote' })).toBe('remote');
  });

  it.each<[string, object, object, object, KindOptions?]>([
    ['beside a number', { type: 1 }, { type: 2 }, { type: 'old' }],
    ['among other keys', { type: 'a', sub: undefined }, { type: 'a', sub: 'b' }, { type: 'old' }],
    ['at an only key', { object: 'a' }, { object: 'b' }, { object: 'old' }],
    ['at a nested key', { meta: { is: 'a' } }, { meta: { is: 'b' } }, { meta: { is: 'old' } }],
    ['in an untagged kind', { object: 'a' }, { object: 'b' }, { object: 'old' }, { layout: 'untagged' }],
  ])('reads an alias %s', (_, taggedBy, other, input, options = {}) => {
    const Things = declareKind(
      { one: { taggedBy, aliases: ['old'] }, other: { taggedBy: other } },
      { unknownKeys: 'reject', ...options },
    ).seal();
    expect(Things.encode(Things.decode(input))).toEqual(taggedBy);
    expect(tagFor(Things, other)).toBe('other');
  });

  it('patches by an alias', () => {
    const Sources = sources({ unknownKeys: 'reject' });
    for (const before of [{}, { type: 'remote' }])
      expect(Sources.tagOf(Sources.patch(Sources.decode(before), { type: 'file' }))).toBe('local');
  });

  it('names the aliases to an input that misses them', () => {
    expect(messages(sources(), { type: 'fille' })).toEqual([
      'type must be one of absent, "local", "file", "remote", but is "fille". Did you mean "file"?',
    ]);
  });

  it('prefers an alias to the fallback, which still takes only the types of the tags', () => {
    const Things = declareKind({ one: { taggedBy: { type: 1 }, aliases: ['old'] }, other: { fallback: true } }).seal();
    expect(['old', 2, 'new'].map((type) => tagFor(Things, { type }))).toEqual(['one', 'other', undefined]);
  });

  it("leaves to storage an alias that is another variant's mark in JSON, or has no key there", () => {
    const Things = declareKind({
      one: { taggedBy: { type: 'a' }, aliases: ['b', 'c'] },
      other: { taggedBy: { type: 'b' } },
    }).seal();
    expect(['b', 'c'].map((type) => tagFor(Things, { type }))).toEqual(['other', 'one']);
    expect(Things.tagOf(Things.fromStored({ type: 'b' }))).toBe('one');
    const Results = declareKind({ good: { taggedBy: { ok: true }, aliases: ['fine'] } }).seal();
    expect([tagFor(Results, { ok: 'fine' }), Results.tagOf(Results.fromStored({ type: 'fine' }))]).toEqual([
      undefined,
      'good',
    ]);
  });
});

it.each(['draft-07', 'openapi-3.0'])('has the aliases in a schema for %s, where the key stays optional', (target) => {
  const Sources = sources({ unknownKeys: 'reject' });
  const fits = new Ajv({ strict: false }).compile(Sources.jsonSchema({ target }));
  const inputs = [{}, ...['local', 'file', 'remote', 'disk', null].map((type) => ({ type }))];
  expect(inputs.map((input) => fits(input))).toEqual([true, true, true, true, false, false]);
});

it('stores a default variant under its tag, which counts once though it is an alias too', () => {
  const Sources = sources();
  expect(Sources.toStored(Sources.decode({ type: 'file' }))).toEqual({ type: 'local' });
  expect(columns(Sources, { tag: 'status' }).valuesOf(Sources.variants.local)).toEqual(['local', 'file']);
});

it.each([
  [{ local: { taggedBy: { type: undefined }, aliases: ['remote'] }, remote: {} }],
  [{ local: { taggedBy: { type: undefined }, aliases: ['file'] }, remote: { aliases: ['file'] } }],
  [{ local: { aliases: ['local'] } }],
])('refuses an alias that is taken: %j', (variants) => expectFault(declareKind(variants).seal, 'KIND_ALIAS_TAKEN'));
