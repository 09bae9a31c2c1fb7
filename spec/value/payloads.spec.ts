import { expectFault } from '../support/errors';
import { declareKind } from '../support/kinds';
import { Draft, Order, Orders } from '../support/orders';
import { Binance, BinanceConfig, Exchanges } from '../support/trading';

const Columns = declareKind({
  floats: { payload: Float32Array },
  ints: { payload: Int32Array },
  text: { payload: String },
  comment: { payload: String, from: false },
  count: { payload: Number },
  big: { payload: BigInt },
  flag: { payload: Boolean },
  words: { payload: String, as: 'array' },
  dates: { payload: Date, as: 'array' },
  order: { payload: Order },
  none: {},
}).seal();

describe('from', () => {
  it.each([
    [new Float32Array(2), 'floats'],
    [new Int32Array(2), 'ints'],
    ['', 'text'],
    [0, 'count'],
    [0n, 'big'],
    [false, 'flag'],
    [['a', 'b'], 'words'],
    [[new Date()], 'dates'],
    [new Draft(), 'order'],
  ])('wraps %p as %s', (payload, tag) => {
    const column = Columns.from(payload);
    expect(Columns.tagOf(column)).toBe(tag);
    expect(column.value).toBe(payload);
  });

  it('wraps a config, and keeps the fields that the constructor sets', () => {
    const config = new BinanceConfig('key');
    expect(Exchanges.from(config)).toStrictEqual(Object.assign(new Binance(), { config }));
  });

  it.each([[new Float64Array(1)], [null], [undefined], [{}], [['a', 1]], [[null]], [new Date()]])(
    'has no variant for %p',
    (payload) => {
      expectFault(
        () => Columns.from(payload),
        'PAYLOAD_UNKNOWN',
        'It takes Float32Array, Int32Array, String,',
        'Date[]',
      );
    },
  );

  it('says so where no variant has a payload, or one needs a config too', () => {
    expectFault(() => (Orders.from as any)(1), 'PAYLOAD_UNKNOWN', 'Give a variant a `payload`');
    expectFault(
      () =>
        declareKind({ a: { payload: Number, config: BinanceConfig } })
          .seal()
          .from(1),
      'PAYLOAD_UNKNOWN',
    );
  });

  it('names both where two variants fit', () => {
    const Bytes = declareKind({ any: { payload: Object }, date: { payload: Date }, count: { payload: Number } }).seal();
    expectFault(
      () => Bytes.from(new Date()),
      'PAYLOAD_AMBIGUOUS',
      'an instance of Date: Date and Any fit',
      '`from: false`',
    );
    expectFault(() => Columns.from([]), 'PAYLOAD_AMBIGUOUS', 'an empty array: Words and Dates fit');
    expect(Bytes.tagOf(Bytes.from(1))).toBe('count');
  });
});

describe('mirrors', () => {
  it('gives the twin variant’s class', () => {
    const { classes, seal } = declareKind({ cancelled: {}, draft: {}, paid: {} });
    const Views = seal({ mirrors: Orders });
    expect(Views.counterpart(new Draft())).toBe(classes.draft);
    expectFault(
      () => Views.counterpart(new classes.draft()),
      'VALUE_NOT_A_VARIANT',
      'counterpart needs a variant of Order',
    );
  });

  it('demands the same tags, both ways', () => {
    const views = declareKind({ draft: {}, payed: {}, cancelled: {}, somethingNew: {} });
    const words = ['Order has the tag "paid", and Shape does not', 'Did you mean "paid"?', 'add its twin to Order'];
    expectFault(() => views.seal({ mirrors: Orders }), 'MIRROR_MISMATCH', ...words);
  });

  it('explains a mirror that is undefined, and counterpart without one', () => {
    expectFault(() => declareKind({ a: {} }).seal({ mirrors: undefined }), 'IMPORT_CYCLE', '`mirrors` of seal');
    expectFault(() => (Orders.counterpart as any)(new Draft()), 'MIRROR_UNDECLARED', '{ mirrors: Others }');
  });
});
