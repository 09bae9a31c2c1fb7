import { lazy, MatchGroups, registry } from 'sealed-kinds';
import { declareKind } from '../support/kinds';
import { Cancelled, Draft, Order, Orders, Paid } from '../support/orders';
import { Binance, BinanceConfig, BinanceMarket } from '../support/trading';

it('describes a kind by its class or its handle', () => {
  expect(registry.kind(Orders)).toEqual(registry.kind(Order));
  expect(registry.kind(Order)).toMatchObject({
    kind: Order,
    name: 'Order',
    description: 'A purchase',
    sealed: true,
    discriminator: 'type',
    layout: 'internal',
    unknownKeys: 'strip',
    variants: [{ tag: 'draft' }, { tag: 'paid' }, { tag: 'cancelled', final: true, aliases: ['void'] }],
  });
  expect(registry.kinds().map(({ kind }) => kind)).toContain(Order);
});

it('describes a variant by its class, a subclass or an instance', () => {
  expect(registry.variant(Draft)).toEqual({
    variant: Draft,
    kind: Order,
    name: 'Draft',
    tag: 'draft',
    scope: 'value',
    initial: true,
    final: false,
    fallback: false,
    aliases: [],
    transitions: { pay: [Paid, Cancelled], cancel: [Cancelled] },
  });
  expect(registry.variant(new (class extends Draft {})())).toEqual(registry.variant(Draft));
  expect(registry.variant(Binance)).toMatchObject({ concrete: BinanceMarket, config: BinanceConfig, initial: false });
});

it('describes a kind that is not sealed yet, and loads a lazy concrete', () => {
  const options = { name: 'Figure', layout: { content: 'data' }, unknownKeys: 'keep' } as const;
  const variant = { concrete: lazy(() => Date), scope: 'transient', fallback: true, payload: String, description: 'd' };
  const { kind } = declareKind({ a: variant }, options);
  expect(registry.kind(kind)).toMatchObject({
    ...options,
    sealed: false,
    discriminator: undefined,
    groupings: [],
    variants: [{ ...variant, tag: undefined, concrete: Date }],
  });
});

it('lists the groupings of a kind', () => {
  @MatchGroups(Orders)
  class Phase {
    static open = [Draft, Paid];
    static closed = [Cancelled];
  }
  expect(registry.kind(Orders)?.groupings).toContainEqual({ grouping: Phase, groups: { ...Phase } });
});

it('knows nothing of other classes', () => {
  const answers = [registry.kind(Date), registry.kind(Draft), registry.variant(Order), registry.variant({})];
  expect([...answers, registry.variant(null as any), registry.kind(undefined as any)].filter(Boolean)).toEqual([]);
});

it('gives copies, so that a reader cannot change a kind', () => {
  (registry.variant(Cancelled)!.aliases as string[]).push('paid');
  expect(registry.variant(Cancelled)!.aliases).toEqual(['void']);
});

it('lists a kind that names a class which has not loaded yet', () => {
  const { kind } = declareKind({ a: { concrete: lazy(() => Later), transitions: () => ({ go: Later }) } });
  const listed = registry.kinds().find((info) => info.kind === kind);
  class Later {}
  expect(listed?.variants).toMatchObject([{ concrete: Later, transitions: { go: [Later] } }]);
});
