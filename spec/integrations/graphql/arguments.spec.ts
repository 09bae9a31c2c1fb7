import { ParseArrayPipe } from '@nestjs/common';
import { Args, ArgsType, Field, InputType, Mutation, ObjectType, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { Exclude } from 'class-transformer';
import { IsOptional, Min } from 'class-validator';
import { Kind, OneOf, seal, Variant } from 'sealed-kinds';
import { inputOf, KindArgs } from 'sealed-kinds/graphql';
import { Order, Orders } from '../nest/support';
import { describeWithInputs, serve } from './support';

describeWithInputs('arguments', () => {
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
    @Field() id: string = 's';
  }

  @Resolver()
  class Api {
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
    @Query(() => String) checkout(@Args('input') input: Checkout) {
      return input.order.constructor.name;
    }
  }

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

  it('hands over an omitted argument as absent, and null as null', async () => {
    const nullable = true;
    const shown = (value: unknown) => (value ? value.constructor.name : String(value));
    @ArgsType()
    class Search {
      @Field(() => inputOf(Payments), { nullable }) @OneOf(() => Payments, { optional: true, nullable }) it?: Payment;
    }
    @InputType()
    class Wish {
      @Field(() => inputOf(Orders), { nullable }) @IsOptional() @OneOf(() => Orders) order?: Order;
    }
    @Resolver(() => Shop)
    class Optional {
      @Query(() => Shop) shop() {
        return new Shop();
      }
      @Query(() => String) kind(@Args('it', { type: () => PaymentByHand, nullable }) it?: Payment) {
        return shown(it);
      }
      @Query(() => String) derived(@Args('it', { type: () => inputOf(Orders), nullable }) it?: Order) {
        return shown(it);
      }
      @Query(() => String) variant(@Args('it', { nullable }) it?: Cash) {
        return shown(it);
      }
      @Query(() => String) dto(@Args('it', { nullable }) it?: Checkout) {
        return shown(it);
      }
      @Query(() => String) lenientDto(@Args({ name: 'it', nullable, type: () => Wish }) it?: Wish) {
        return shown(it);
      }
      @Query(() => String) inArgsType(@Args() { it }: Search) {
        return shown(it);
      }
      @Query(() => String) decoded(@KindArgs('it', Payments, { nullable }) it?: Payment) {
        return shown(it);
      }
      @Query(() => String) list(@KindArgs('it', Payments, { nullable, as: 'array' }) it?: Payment[]) {
        return shown(it);
      }
      @ResolveField(() => String) inside(@Args('it', { type: () => PaymentByHand, nullable }) it?: Payment) {
        return shown(it);
      }
    }
    const { ask } = await serve([Optional]);
    const fields = ['kind', 'derived', 'variant', 'dto', 'inArgsType', 'decoded', 'list'];
    for (const [args, expected] of [
      ['', 'undefined'],
      ['(it: null)', 'null'],
    ]) {
      expect(await ask(`{ ${fields.map((field) => field + args).join(' ')} shop { inside${args} } }`)).toEqual({
        data: { ...Object.fromEntries(fields.map((field) => [field, expected])), shop: { inside: expected } },
      });
    }
    // As under ValidationPipe, a DTO that requires nothing arrives empty.
    expect(await ask('{ lenientDto }')).toEqual({ data: { lenientDto: 'Wish' } });
    expect(await ask('query ($it: PaymentByHand) { kind(it: $it) }')).toEqual({ data: { kind: 'undefined' } });
    expect((await ask('{ kind(it: { cash: { cents: 0 } }) }')).errors).toHaveLength(1);
  });
});
