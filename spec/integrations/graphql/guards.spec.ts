import { Catch, ConflictException, UseFilters } from '@nestjs/common';
import { Args, Field, ObjectType, Query, ResolveField, Resolver, Subscription } from '@nestjs/graphql';
import { GraphQLError, GraphQLScalarType, parse, subscribe } from 'graphql';
import { DatabaseError } from 'pg';
import { KindBody } from 'sealed-kinds/nest';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { Draft, Order, Orders, Paid } from '../nest/support';
import { serve } from './support';

const Json = new GraphQLScalarType({ name: 'Json' });
const Tag = new GraphQLScalarType({ name: 'Tag', serialize: (order) => Orders.tagOf(order as Order) });
const paid = () => Object.assign(new Paid(), { cents: 1, card: 'secret' });

@ObjectType()
class Shop {
  @Field(() => Json) last = { order: paid() };
  @Field(() => Tag) tag = paid();
}

const failures: Record<string, () => unknown> = {
  decode: () => Orders.decode({ type: 'paid', cents: 0 }),
  send: () => Orders.send(new Draft() as Order, 'refund'),
  stored: () => Orders.fromStored({ type: 'gone' }),
  thrown() {
    throw new ConflictException({ statusCode: 409, held: paid() });
  },
  extended() {
    throw new GraphQLError('Taken', { extensions: { held: paid() } });
  },
};

@Catch()
class Returning {
  catch(error: unknown) {
    return error;
  }
}

@Resolver(() => Shop)
class Api {
  @Query(() => Shop) shop() {
    return new Shop();
  }
  @Query(() => String, { nullable: true }) fail(@Args('how') how: string) {
    return failures[how]!();
  }
  @Query(() => String, { nullable: true }) @UseFilters(Returning) filtered(@Args('how') how: string) {
    return failures[how]!();
  }
  @Query(() => [String], { nullable: 'items' }) each(@Args('how') how: string) {
    return [new Promise(setImmediate).then(failures[how])];
  }
  @ResolveField(() => String, { nullable: true }) async failInside(@Args('how') how: string) {
    return failures[how]!();
  }
  @Subscription(() => String, { resolve: String }) async *events() {
    yield 'first';
    yield failures.stored!();
  }
}

it('encodes the variants that a JSON scalar gives out, and leaves a scalar for variants its instances', async () => {
  const { ask } = await serve([Api]);
  expect(await ask('{ shop { last tag } }')).toEqual({
    data: { shop: { last: { order: { type: 'paid', cents: 1 } }, tag: 'paid' } },
  });
});

it("gives a client's faults their codes and hides the server's, however a resolver or a filter reports them", async () => {
  const { ask } = await serve([Api]);
  for (const query of [
    '{ fail(how: "?") }',
    '{ filtered(how: "?") }',
    '{ each(how: "?") }',
    '{ shop { failInside(how: "?") } }',
  ]) {
    const fail = async (how: string) => (await ask(query.replace('?', how))).errors[0];
    expect((await fail('decode')).extensions).toMatchObject({ code: 'DECODE_INVALID', issues: [{ path: ['cents'] }] });
    expect((await fail('send')).extensions).toMatchObject({ code: 'TRANSITION_NOT_ALLOWED', allowed: ['pay', 'edit'] });
    expect((await fail('extended')).extensions.held).toEqual({ type: 'paid', cents: 1 });
    const stored = await fail('stored');
    expect(stored).toMatchObject({ message: 'Internal server error', extensions: { code: 'INTERNAL_SERVER_ERROR' } });
    expect(JSON.stringify(stored)).not.toMatch(/gone|STORED/);
    expect((await fail('thrown')).extensions.originalError).toEqual({
      statusCode: 409,
      held: { type: 'paid', cents: 1 },
    });
  }
});

it("hides a storage fault in a subscription's stream", async () => {
  const { schema } = await serve([Api]);
  const events = (await subscribe({ schema, document: parse('subscription { events }'), contextValue: {} })) as any;
  expect((await events.next()).value).toEqual({ data: { events: 'first' } });
  await expect(events.next()).rejects.toThrow(/^Internal server error$/);
});

it.each([
  ['a missing table', undefined],
  ["PostgreSQL's error", Object.assign(new DatabaseError('denied for ledger', 0, 'error'), { severity: 'ERROR' })],
  ["a socket's error", Object.assign(new Error('connect ECONNREFUSED ledger:5432'), { syscall: 'connect' })],
])('shows nothing of %s in a store', async (_, fault) => {
  const query = () => (fault ? Promise.reject(fault) : Promise.resolve({ rows: [] }));
  const store = new SqlStore(Orders, fromPg({ query }), { table: 'ledger', column: 'state' });
  @Resolver()
  class Stored {
    @Query(() => String) move() {
      return store.send(1, 'refund');
    }
    @Query(() => String) moves() {
      return store.moves(1);
    }
  }
  const { ask } = await serve([Stored]);
  for (const field of ['move', 'moves']) {
    const { errors } = await ask(`{ ${field} }`);
    expect(errors[0].message).toBe('Internal server error');
    expect(JSON.stringify(errors)).not.toContain('ledger');
  }
});

it('says what to write in place of @KindBody in a resolver', async () => {
  @Resolver()
  class Mistaken {
    @Query(() => String) tag(@KindBody(Orders) order: Order) {
      return Orders.tagOf(order);
    }
  }
  const { errors } = await (await serve([Mistaken])).ask('{ tag }');
  expect(errors[0].message).toContain('Mistaken.tag is a GraphQL resolver, which has no body');
  expect(errors[0].message).toContain('@KindArgs');
});
