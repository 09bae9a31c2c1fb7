import { expectFault } from '../support/errors';
import { declareKind } from '../support/kinds';
import { Order } from '../support/orders';

const run = (row: object) => row;

it.each([
  { naming: 'snake' },
  { upgrades: run },
  { upgrades: [run, undefined] },
  { upgrades: [{ run }] },
  { upgrades: [{ retags: [], run }] },
  { upgrades: [{ retags: 'a', run }] },
  { upgrades: [{ retags: ['a'], run, when: run }] },
])('refuses a malformed option of @Kind (%#)', (options) => {
  const words = `\`${Object.keys(options)[0]}\` of @Kind on Shape must be`;
  expectFault(declareKind({ a: {} }, options as object).seal, 'OPTION_INVALID', words);
});

it.each([
  { bare: 'yes' },
  { taggedBy: 2 },
  { taggedBy: {} },
  { taggedBy: { type: NaN } },
  { taggedBy: { type: [1] } },
  { taggedBy: { meta: {} } },
])('refuses a malformed option of @Variant (%#)', (options) => {
  const words = `\`${Object.keys(options)[0]}\` of @Variant on A must be`;
  expectFault(declareKind({ a: options }).seal, 'OPTION_INVALID', words);
});

describe('options', () => {
  it.each([
    [{ concrete: undefined }, 'IMPORT_CYCLE', 'lazy(() => TheClass)'],
    [{ config: undefined }, 'IMPORT_CYCLE', '`config` of @Variant on A'],
    [{ payload: undefined }, 'IMPORT_CYCLE', 'a file that does not import the variant'],
    [{ intial: true }, 'OPTION_INVALID', 'no option "intial". Did you mean "initial"?'],
    [{ somethingElseEntirely: 1 }, 'OPTION_INVALID', 'It takes "description"'],
    [{ final: 'yes' }, 'OPTION_INVALID', 'must be true or false'],
    [{ description: 1 }, 'OPTION_INVALID', 'must be a string'],
    [{ concrete: {} }, 'OPTION_INVALID', 'a class, or lazy'],
    [{ config: 'Config' }, 'OPTION_INVALID', 'must be a class'],
    [{ create: {} }, 'OPTION_INVALID', 'must be a function'],
    [{ scope: 'request' }, 'OPTION_INVALID', '"value", "transient", "singleton"'],
    [{ aliases: 'old' }, 'OPTION_INVALID', 'an array of strings'],
    [{ aliases: ['old', 1] }, 'OPTION_INVALID', 'an array of strings'],
    [{ transitions: {} }, 'OPTION_INVALID', '() => ({ event: NextState })'],
    [{ as: 'array' }, 'OPTION_INVALID', 'no `payload`'],
  ])('explains the variant options %j', (options, code, words) => {
    expectFault(() => declareKind({ a: options }).seal(), code, words);
  });

  it('takes undefined for an option that names no class', () => {
    expect(declareKind({ a: { description: undefined } }).seal({ discriminator: undefined }).tags).toEqual(['a']);
  });

  it.each([
    [{ discriminator: 'kind' }, 'Give it to seal'],
    [{ layout: 'adjacent' }, "{ content: 'key' }"],
    [{ layout: {} }, '`layout` of @Kind on Shape'],
    [{ unknownKeys: 'allow' }, '"keep", "strip", "reject"'],
  ])('explains the kind options %j', (options, words) => {
    expectFault(() => declareKind({ a: {} }, options as any).seal(), 'OPTION_INVALID', words);
  });

  it.each([{ discriminator: 'constructor' }, { discriminator: 1 }, { mirrors: Order }, { mirrors: null }])(
    'explains the seal options %p',
    (options) => {
      expectFault(
        () => declareKind({ a: {} }).seal(options),
        'OPTION_INVALID',
        `\`${Object.keys(options)[0]}\` of seal`,
      );
    },
  );
});

it('keeps a layout with content, a discriminator and a key mode that are given', () => {
  const shape = declareKind({ a: {} }, { layout: { content: 'data' }, unknownKeys: 'keep' });
  const Shapes = shape.seal({ discriminator: 'sort' });
  const input = { sort: 'a', data: { extra: 1 } };
  expect(Shapes.encode(Shapes.decode(input))).toEqual(input);
});
