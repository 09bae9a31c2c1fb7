import { Args, InputType, Query, Resolver } from '@nestjs/graphql';
import { Exclude } from 'class-transformer';
import { IsString } from 'class-validator';
import { Holds, Kind, seal, Variant } from 'sealed-kinds';
import { KindArgs } from 'sealed-kinds/graphql';
import { itWithInputs, serve } from './support';

itWithInputs('requires of no input a held field that the server sets', async () => {
  @Kind()
  abstract class Wallet {}
  @Variant(Wallet)
  class Prepaid extends Wallet {
    @IsString() owner!: string;
    @Exclude({ toClassOnly: true }) @Holds(() => Number) balance!: number;
  }
  const Wallets = seal(Wallet, { prepaid: Prepaid });
  @InputType()
  class TopUp {
    @Exclude({ toClassOnly: true }) @Holds(() => Number, { as: 'array' }) fees!: number[];
    /** As Nest's CLI plugin writes it. */
    static _GRAPHQL_METADATA_FACTORY() {
      return { fees: { type: () => [Number] } };
    }
  }
  @Resolver()
  class Api {
    @Query(() => String) open(@KindArgs('wallet', Wallets) wallet: Prepaid, @Args('topUp') topUp: TopUp) {
      return `${wallet.owner} ${wallet.balance} ${topUp.fees}`;
    }
  }
  const { ask, sdl } = await serve([Api]);
  expect(['PrepaidInput', 'TopUp'].map(sdl)).toEqual([
    'input PrepaidInput { owner: String! }',
    'input TopUp { fees: [Float!] }',
  ]);
  expect(await ask('{ open(wallet: { prepaid: { owner: "Ann" } }, topUp: {}) }')).toEqual({
    data: { open: 'Ann undefined undefined' },
  });
});
