import { Catch, ConflictException, ParseArrayPipe, UseFilters } from '@nestjs/common';
import {
  Args,
  ArgsType,
  Field,
  InputType,
  Mutation,
  ObjectType,
  Query,
  ResolveField,
  Resolver,
  Subscription,
} from '@nestjs/graphql';
import { Exclude } from 'class-transformer';
import { Min } from 'class-validator';
import { GraphQLError, GraphQLScalarType, parse, subscribe } from 'graphql';
import { DatabaseError } from 'pg';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { inputOf, KindArgs } from 'sealed-kinds/graphql';
import { KindBody } from 'sealed-kinds/nest';
import { fromPg, SqlStore } from 'sealed-kinds/postgres';
import { Draft, Order, Orders, Paid } from '../nest/support';
import { serve } from './support';

const Json = new GraphQLScalarType({ name: 'Json' });
const Tag = new GraphQLScalarType({ name: 'Tag', serialize: (order) => Orders.tagOf(order as Order) });
const paid = () => Object.assign(new Paid(), { cents: 1, card: 'secret' });

@Kind({ layout: 'external' })
abstract class Payment {}
@InputType('CashByHand')
@Variant(Payment)
class Cash extends Payment {
  @Field() @Min(1) cents!: number;
  @Exclude() till?: string;
}
const Payments = seal(Payment, { cash: Cash });
@InputType({ isOneOf: true })
class PaymentByHand {
  @Field(() => Cash, { nullable: true }) cash?: Cash;
}

@InputType()
class Checkout {
  @Field(() => inputOf(Orders)) @OneOf(() => Orders) order!: Order;
}

@ArgsType()
class Purchase {
  @Field(() => inputOf(Payments)) @OneOf(() => Payments) payment!: Payment;
}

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
  @Query(() => String) byHand(@Args('list', { type: () => [PaymentByHand] }) list: Payment[]) {
    return JSON.stringify(list);
  }
  @Query(() => String) one(@Args('order', { type: () => inputOf(Orders) }) order: Order) {
    return order.constructor.name;
  }
  @Query(() => String) many(@Args('orders', { type: () => [inputOf(Orders)] }) orders: Order[]) {
    return orders[0]!.constructor.name;
  }
  @Query(() => String) buy(@Args() purchase: Purchase) {
    return purchase.payment.constructor.name;
  }
  @Subscription(() => String, { resolve: String }) async *events() {
    yield 'first';
    yield failures.stored!();
  }
  @Query(() => String) checkout(@Args('input') input: Checkout) {
    return input.order.constructor.name;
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

it('checks the arguments that lack @KindArgs', async () => {
  const { ask } = await serve([Api]);
  const query = (cents: number) =>
    ask(
      `{ one(order: ?) many(orders: [?]) checkout(input: { order: ? }) }`.replaceAll(
        '?',
        `{ paid: { cents: ${cents} } }`,
      ),
    );
  expect(await query(1)).toEqual({ data: { one: 'Paid', many: 'Paid', checkout: 'Paid' } });
  for (const [call, path] of [
    ['one(order: ?)', []],
    ['many(orders: [?])', [0]],
    ['checkout(input: { order: ? })', ['order']],
  ] as const) {
    const { errors } = await ask(`{ ${call.replace('?', '{ paid: { cents: 0 } }')} }`);
    expect(errors[0].extensions.issues).toMatchObject([{ path: [...path, 'paid', 'cents'] }]);
  }
  expect(await ask('{ buy(payment: { cash: { cents: 1 } }) }')).toEqual({ data: { buy: 'Cash' } });
  expect((await ask('{ byHand(list: [{ cash: { cents: 1 } }]) }')).data.byHand).toBe('[{"cash":{"cents":1}}]');
  expect((await ask('{ byHand(list: [{ cash: { cents: 0 } }]) }')).errors[0].extensions.code).toBe('BAD_REQUEST');
});

it('hands over variants inside a DTO that no pipe builds', async () => {
  const classOfOrder = (input: Checkout | null | undefined) => input?.order.constructor.name;
  @Resolver()
  class Unbuilt {
    @Query(() => String) list(@Args('input', { type: () => [Checkout] }) input: Checkout[]) {
      return classOfOrder(input[0]);
    }
    @Query(() => String) maybe(@Args('input', { type: () => Checkout, nullable: true }) input: Checkout | null) {
      return classOfOrder(input);
    }
    @Query(() => String)
    piped(@Args('input', { type: () => [Checkout] }, new ParseArrayPipe({ items: Checkout })) input: Checkout[]) {
      return classOfOrder(input[0]);
    }
  }
  const { ask } = await serve([Unbuilt]);
  const query = '{ list(input: [?]) maybe(input: ?) piped(input: [?]) }';
  expect(await ask(query.replaceAll('?', '{ order: { paid: { cents: 1 } } }'))).toEqual({
    data: { list: 'Paid', maybe: 'Paid', piped: 'Paid' },
  });
});

it('tells apart the fields of one name in several types', async () => {
  @ObjectType()
  class Stall {
    @Field() id: string = 's';
  }
  @Resolver(() => Shop)
  class Shops {
    @Query(() => Shop) shop() {
      return new Shop();
    }
    @Query(() => String, { name: 'buy' }) quote(@KindArgs('payment', Payments) payment: Payment) {
      return payment.constructor.name;
    }
    @ResolveField(() => String) buy(@KindArgs('payment', Payments) payment: Payment) {
      return payment.constructor.name;
    }
  }
  @Resolver(() => Stall)
  class Stalls {
    @Query(() => Stall) stall() {
      return new Stall();
    }
    @Mutation(() => String, { name: 'buy' }) order(@Args() { payment }: Purchase) {
      return payment.constructor.name;
    }
    @ResolveField(() => String) buy(@Args() { payment }: Purchase) {
      return payment.constructor.name;
    }
  }
  const { ask } = await serve([Shops, Stalls]);
  const buy = 'buy(payment: { cash: { cents: 1 } })';
  expect(await ask(`{ ${buy} shop { ${buy} } stall { ${buy} } }`)).toEqual({
    data: { buy: 'Cash', shop: { buy: 'Cash' }, stall: { buy: 'Cash' } },
  });
  expect(await ask(`mutation { ${buy} }`)).toEqual({ data: { buy: 'Cash' } });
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
