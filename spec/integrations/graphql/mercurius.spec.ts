import { Args, Query, Resolver } from '@nestjs/graphql';
import { GraphQLScalarType, lexicographicSortSchema } from 'graphql';
import { inputOf, KindArgs, unionOf } from 'sealed-kinds/graphql';
import { KindModule } from 'sealed-kinds/nest';
import { nestMajor, Order, Orders } from '../nest/support';
import { serve } from './support';
import { errorsPerMisfit, hiders, misfits, typeDefs, wrongResolvers } from './wrong-types';

// Only the run on Nest 11 has Mercurius.
const itOnMercurius = nestMajor === 11 ? it : it.skip;

const serveWith = (providers: any[], options: object) =>
  serve(providers, [KindModule.forRoot()], {
    driver: require('@nestjs/mercurius').MercuriusDriver,
    jit: 1,
    ...options,
  });

/** With `jit: 1` a query is interpreted once, compiled on its second run, and then taken from the cache. */
const thrice = async <T>(ask: () => Promise<T>) => [await ask(), await ask(), await ask()];

itOnMercurius.each([
  ['the schema that Nest built', {}],
  ['a copy of it', { schemaTransforms: [lexicographicSortSchema] }],
])('serves kinds through Mercurius and its jit, on %s', async (_, options) => {
  const Json = new GraphQLScalarType({ name: 'Json' });
  @Resolver()
  class Api {
    @Query(() => unionOf(Orders)) echo(@KindArgs('order', Orders) order: Order) {
      return order;
    }
    @Query(() => String) checked(@Args('orders', { type: () => [inputOf(Orders)] }) orders: Order[]) {
      return orders[0]!.constructor.name;
    }
    @Query(() => Json) json() {
      return hiders.variant();
    }
    @Query(() => unionOf(Orders), { nullable: true }) async spread() {
      return { type: 'paid', card: '4321' };
    }
    @Query(() => String, { nullable: true }) stored() {
      return Orders.fromStored({ type: 'gone' });
    }
  }
  const { ask } = await serveWith([Api], options);
  const query = (name: string) =>
    `query ${name}($order: OrderInput!) { echo(order: $order) { ... on Paid { type cents } } checked(orders: [$order]) json }`;
  for (const answer of await thrice(() => ask(query('valid'), { order: { paid: { cents: 1, card: '4321' } } })))
    expect(answer).toEqual({ data: { echo: { type: 'paid', cents: 1 }, checked: 'Paid', json: { type: 'keypad' } } });
  for (const { errors } of await thrice(() => ask(query('invalid'), { order: { paid: { cents: 0 } } })))
    expect(errors[0].extensions).toMatchObject({
      code: 'DECODE_INVALID',
      issues: [{ path: expect.arrayContaining(['paid', 'cents']) }],
    });
  for (const { errors } of await thrice(() => ask(query('both'), { order: { paid: { cents: 1 }, draft: {} } })))
    expect(JSON.stringify(errors)).toMatch(/exactly one/i);
  for (const answer of await thrice(() => ask('{ spread { __typename } stored }'))) {
    expect(answer.errors).toHaveLength(2);
    expect(JSON.stringify(answer)).not.toMatch(/4321|gone/);
  }
});

itOnMercurius('prints no hidden field in the errors of Mercurius and its jit', async () => {
  const { ask } = await serveWith([], { autoSchemaFile: undefined, typeDefs, transformResolvers: wrongResolvers });
  for (const query of misfits) {
    for (const answer of await thrice(() => ask(query))) {
      expect(answer.errors).toHaveLength(errorsPerMisfit);
      expect(JSON.stringify(answer)).not.toContain('4321');
    }
  }
});
