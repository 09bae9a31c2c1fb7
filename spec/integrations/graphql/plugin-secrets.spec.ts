import { Args, InputType, ObjectType, Query, Resolver } from '@nestjs/graphql';
import { Exclude } from 'class-transformer';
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

it("does not require the CLI plugin's field for a Secret that the server sets", async () => {
  @InputType()
  class Invite {
    @IsString() name!: string;
    @Exclude({ toClassOnly: true }) @Holds(() => Secret) token!: Secret;
    static _GRAPHQL_METADATA_FACTORY() {
      return { name: { type: () => String }, token: { type: () => Secret } };
    }
  }
  @Resolver()
  class Api {
    @Query(() => String) keys(@Args('invite') invite: Invite) {
      return `${invite.name} ${invite.token}`;
    }
  }
  const { ask } = await serve([Api]);
  expect(await ask('{ a: keys(invite: { name: "Ann" }) b: keys(invite: { name: "Bo", token: "t" }) }')).toEqual({
    data: { a: 'Ann undefined', b: 'Bo undefined' },
  });
});
