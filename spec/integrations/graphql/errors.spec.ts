import { inspect } from 'node:util';
import { Args, Query, Resolver, Subscription } from '@nestjs/graphql';
import { Exclude } from 'class-transformer';
import { GraphQLError, GraphQLScalarType, parse, subscribe, versionInfo } from 'graphql';
import { KindModule } from 'sealed-kinds/nest';
import { Order, Orders, Paid } from '../nest/support';
import { errorsPerMisfit, hiders, misfits, typeDefs, wrongResolvers } from './wrong-types';
import { serve } from './support';

@Resolver()
class Api {
  @Query() json() {
    return { orders: [hiders.variant()] };
  }
  @Query() decoded(@Args('order') order: Paid) {
    return order.constructor.name;
  }
  @Query() failing() {
    return Orders.fromStored({ type: 'gone' }) as Order;
  }
  @Query() async *streamed() {
    yield 'first';
    Orders.fromStored({ type: 'gone' });
  }
  @Query() plain(@Args('as') as: string) {
    return as === 'text' ? 'seven' : { count: 7 };
  }
  @Subscription() noStream() {
    return hiders.variant();
  }
  @Subscription('events', { resolve: (event) => event }) async *events() {
    yield hiders.variant();
  }
}

const ownTypeDefs = `
  scalar Json
  scalar Strict
  input PaidInput { type: String = "paid"  cents: Int }
  extend type Query {
    json: Json  decoded(order: PaidInput): String  failing: String  streamed: [String]  plain(as: String): Int
    strict: Strict
  }
  type Subscription { noStream: String  events: Json }`;

class Account {
  @Exclude() hash = '4321';
}
const Strict = new GraphQLScalarType({
  name: 'Strict',
  serialize(value) {
    throw new GraphQLError(inspect(value), { extensions: { code: 'NOT_STRICT', value } });
  },
});

const start = () =>
  serve([Api], [KindModule.forRoot()], {
    autoSchemaFile: undefined,
    typeDefs: typeDefs + ownTypeDefs,
    resolvers: [wrongResolvers(), { Strict, Query: { strict: () => new Account() } }],
  });

it('prints no hidden field of a value that does not fit its type', async () => {
  const { ask } = await start();
  for (const query of misfits) {
    const answer = await ask(query);
    expect(answer.errors).toHaveLength(errorsPerMisfit);
    expect(JSON.stringify(answer)).not.toContain('4321');
  }
  expect((await ask('{ string(of: "variant") }')).errors[0].message).toBe(
    "String cannot represent an instance of Keypad. Change the field's type or its value.",
  );
  const { errors } = await ask('{ strict }');
  expect(errors[0].extensions.code).toBe('NOT_STRICT');
  expect(JSON.stringify(errors)).not.toContain('4321');
});

it('leaves alone what fits, and the errors about values that hide nothing', async () => {
  const { ask } = await start();
  expect(await ask('{ fitting { __typename } later { __typename } named { __typename } }')).toEqual({
    data: { fitting: [{ __typename: 'Lock' }], later: { __typename: 'Late' }, named: { __typename: 'Lock' } },
  });
  expect((await ask('{ plain(as: "text") }')).errors[0].message).toContain('"seven"');
  expect((await ask('{ plain(as: "object") }')).errors[0].message).toContain('{ count: 7 }');
});

it('guards a schema-first application', async () => {
  const { ask, schema } = await start();
  expect(await ask('{ json decoded(order: { cents: 1 }) }')).toEqual({
    data: { json: { orders: [{ type: 'keypad' }] }, decoded: 'Paid' },
  });
  expect((await ask('{ decoded(order: { cents: 0 }) }')).errors[0].extensions.code).toBe('BAD_REQUEST');
  expect((await ask('{ failing }')).errors[0].message).toBe('Internal server error');
  const listen = (field: string): any =>
    subscribe({ schema, document: parse(`subscription { ${field} }`), contextValue: {} });
  expect((await (await listen('events')).next()).value).toEqual({ data: { events: { type: 'keypad' } } });
  expect((await listen('noStream')).errors[0].message).toMatch(
    /^A subscription cannot represent an instance of Keypad/,
  );
  if (versionInfo.major >= 17) expect((await ask('{ streamed }')).errors[0].message).toBe('Internal server error');
});
