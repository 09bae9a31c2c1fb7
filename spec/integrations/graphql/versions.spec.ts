import { Query, ResolveField, Resolver } from '@nestjs/graphql';
import { inputOf, KindArgs, unionOf } from 'sealed-kinds/graphql';
import { Draft, Orders, Paid } from '../nest/support';
import { hasInputs, serve } from './support';

it('serves a union on every supported version, in one application after another', async () => {
  @Resolver(() => Paid)
  class Api {
    @Query(() => [unionOf(Orders)]) orders() {
      return [
        Orders.decode({ type: 'paid', cents: 1, card: '4321' }),
        Orders.decode({ type: 'draft', lines: [{ quantity: 2 }] }),
      ];
    }
    @ResolveField(() => String) label() {
      return 'Paid';
    }
  }
  for (const { ask, sdl } of [await serve([Api]), await serve([Api])]) {
    expect(sdl(Draft.name)).toBe('type Draft { type: String! lines: [Line!] }');
    expect(sdl('Paid')).toBe('type Paid { type: String! cents: Int! gift: Boolean label: String! }');
    expect(await ask('{ orders { ... on Paid { cents label } ... on Draft { lines { quantity } } } }')).toEqual({
      data: { orders: [{ cents: 1, label: 'Paid' }, { lines: [{ quantity: 2 }] }] },
    });
  }
});

(hasInputs ? it.skip : it)('refuses inputs alone where the peers lack @oneOf, with the range that they need', () => {
  const refusal = {
    code: 'PEER_UNSUPPORTED',
    message: expect.stringMatching(/needs (graphql >=16\.9|@nestjs\/graphql >=13\.2)/),
  };
  expect(() => inputOf(Orders)).toThrow(expect.objectContaining(refusal));
  expect(() => KindArgs('order', Orders)).toThrow(expect.objectContaining(refusal));
});
