import { Args, InputType, ObjectType, Query, Resolver } from '@nestjs/graphql';
import { IsString } from 'class-validator';
import { Holds, Secret } from 'sealed-kinds';
import { serve } from './support';

// This file must not import sealed-kinds/graphql.
it("types the CLI plugin's field for a Secret under forRoot alone", async () => {
  @InputType('NewAccount')
  @ObjectType()
  class Account {
    @IsString() name!: string;
    @Holds(() => Secret) password!: Secret;
    /** As the plugin writes it. */
    static _GRAPHQL_METADATA_FACTORY() {
      return { name: { type: () => String }, password: { type: () => Secret } };
    }
  }
  @Resolver()
  class Api {
    @Query(() => Account) echo(@Args('account') account: Account) {
      return { ...account, name: account.password.reveal() };
    }
  }
  const { ask, sdl } = await serve([Api]);
  expect(['Account', 'NewAccount'].map(sdl)).toEqual([
    'type Account { name: String! }',
    'input NewAccount { name: String! password: String! }',
  ]);
  expect(await ask('{ echo(account: { name: "Ann", password: "p" }) { name } }')).toEqual({
    data: { echo: { name: 'p' } },
  });
});
